package dev.rulestream.model.export;

import dev.rulestream.data.Numbers;
import dev.rulestream.model.Words;
import dev.rulestream.settings.InputException;
import java.io.StringWriter;
import java.util.regex.Pattern;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.transform.OutputKeys;
import javax.xml.transform.Transformer;
import javax.xml.transform.TransformerException;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamResult;
import org.w3c.dom.Document;
import org.w3c.dom.Element;

/** An element of an XML document that is being built. */
final class Xml {
  private static final Pattern UNWRITABLE =
      Pattern.compile("[^\\t\\n\\r\\x20-\\uD7FF\\uE000-\\uFFFD\\x{10000}-\\x{10FFFF}]");

  private final Element element;

  private Xml(Element element) {
    this.element = element;
  }

  static Xml root(String namespace, String name) {
    try {
      Document document =
          DocumentBuilderFactory.newDefaultInstance().newDocumentBuilder().newDocument();
      Element root = document.createElementNS(namespace, name);
      document.appendChild(root);
      return new Xml(root);
    } catch (ParserConfigurationException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Appends a child, and returns the child. */
  Xml add(String name) {
    Element child = element.getOwnerDocument().createElementNS(element.getNamespaceURI(), name);
    element.appendChild(child);
    return new Xml(child);
  }

  Xml with(String attribute, String value) {
    element.setAttribute(attribute, writable(value));
    return this;
  }

  Xml with(String attribute, double value) {
    return with(attribute, Numbers.exact(value));
  }

  void setText(String text) {
    element.setTextContent(writable(text));
  }

  /** The whole document, to be stored as UTF-8. */
  String document() {
    StringWriter text = new StringWriter();
    text.write("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    try {
      Transformer writer = TransformerFactory.newDefaultInstance().newTransformer();
      writer.setOutputProperty(OutputKeys.OMIT_XML_DECLARATION, "yes");
      writer.setOutputProperty(OutputKeys.INDENT, "yes");
      writer.setOutputProperty("{http://xml.apache.org/xslt}indent-amount", "2");
      writer.transform(new DOMSource(element.getOwnerDocument()), new StreamResult(text));
    } catch (TransformerException e) {
      throw new IllegalStateException(e);
    }
    return text.toString();
  }

  private static String writable(String text) {
    if (UNWRITABLE.matcher(text).find()) {
      throw new InputException(
          "this model cannot be exported: XML has no way to write " + Words.quote(text));
    }
    return text;
  }
}
