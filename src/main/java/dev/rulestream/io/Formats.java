package dev.rulestream.io;

import dev.rulestream.settings.InputException;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackReader;
import java.io.Reader;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Tells a file's format from how it starts, since names mislead and standard input has none. */
final class Formats {
  private static final int HEAD_SIZE = 1 << 18;
  private static final Pattern JSON = Pattern.compile("\\s*+(\\{|\\[\\s*+[\\[\\]{])");

  private Formats() {}

  static RowSource open(InputStream bytes, ReadOptions options) throws IOException {
    Consumer<String> notes = options.notes();
    PushbackReader text = new PushbackReader(TextDecoder.open(bytes, notes), HEAD_SIZE);
    String head = head(text);
    text.unread(head.toCharArray());
    if (head.isBlank()) {
      throw new InputException("the file is empty");
    }
    if (JSON.matcher(head).lookingAt()) {
      return new JsonRows(text);
    }
    return new DelimitedRows(text, head);
  }

  private static String head(Reader text) throws IOException {
    char[] head = new char[HEAD_SIZE];
    int length = 0;
    for (int count = 0; count >= 0 && length < head.length; length += Math.max(count, 0)) {
      count = text.read(head, length, head.length - length);
    }
    int start = length > 0 && head[0] == '\ufeff' ? 1 : 0;
    return new String(head, start, length - start);
  }
}
