package dev.rulestream.io;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.rulestream.data.Event;
import dev.rulestream.data.Features;
import dev.rulestream.data.FieldNames;
import dev.rulestream.data.FieldRoles;
import dev.rulestream.data.Graph;
import dev.rulestream.settings.InputException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes events as JSON, and embeds features in other JSON records. */
public final class EventWriter {
  private static final ThreadLocal<ShapeCache<FieldNames>> SHAPES =
      ThreadLocal.withInitial(() -> new ShapeCache<>(FieldNames::new));

  private EventWriter() {}

  /** The event as a producer would send it, for an {@link EventParser} with the same roles. */
  public static byte[] json(Event event, FieldRoles roles, boolean withLabel) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream(256);
    try (JsonGenerator json = JsonFlattener.JSON.createGenerator(bytes)) {
      json.writeStartObject();
      writeRole(roles.id(), event.id(), json);
      if (event.time() != Event.NO_TIME) {
        writeRole(roles.time(), Instant.ofEpochMilli(event.time()).toString(), json);
      }
      writeRole(roles.key(), event.key(), json);
      if (!roles.weight().isEmpty()) {
        json.writeNumberField(roles.weight(), event.weight());
      }
      writeFields(event.features(), json);
      writeRole(roles.label(), withLabel ? event.label() : null, json);
      json.writeEndObject();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  /** Writes the features as one object, which {@link #readFeatures} reads back exactly. */
  public static void writeFeatures(Features features, JsonGenerator json) throws IOException {
    json.writeStartObject();
    writeFields(features, json);
    json.writeEndObject();
  }

  /**
   * Reads what {@link #writeFeatures} wrote, from the object's first token, on which the parser
   * stands, to its last. Unlike in a user's event, a text stays a text whatever it spells.
   */
  public static Features readFeatures(JsonParser json) throws IOException {
    if (!json.hasToken(JsonToken.START_OBJECT)) {
      throw new InputException("features must be a JSON object");
    }
    List<String> names = new ArrayList<>();
    double[] numbers = new double[16];
    List<@Nullable String> texts = new ArrayList<>();
    Graph graph = null;
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      JsonToken token = json.nextToken();
      if (token.isStructStart()) {
        graph = readGraph(name, json);
        continue;
      }
      if (names.size() == numbers.length) {
        numbers = Arrays.copyOf(numbers, 2 * numbers.length);
      }
      double number = token.isNumeric() ? json.getDoubleValue() : Double.NaN;
      numbers[names.size()] = Double.isFinite(number) ? number : Double.NaN;
      texts.add(token.isNumeric() ? null : json.getValueAsString());
      names.add(name);
    }
    return new Features(
        SHAPES.get().get(names),
        Arrays.copyOf(numbers, names.size()),
        texts.toArray(new String[0]),
        graph);
  }

  private static Graph readGraph(String field, JsonParser json) throws IOException {
    GraphJson graph = new GraphJson();
    boolean valid = field.equals(GraphJson.FIELD) && json.hasToken(JsonToken.START_OBJECT);
    while (valid && json.nextToken() == JsonToken.FIELD_NAME) {
      String part = json.currentName();
      json.nextToken();
      valid = graph.readPart(part, json);
    }
    if (!valid) {
      throw new InputException(
          "the feature " + Values.quoted(field) + " is no number, text or graph");
    }
    return graph.build();
  }

  private static void writeRole(String field, @Nullable String value, JsonGenerator json)
      throws IOException {
    if (!field.isEmpty() && value != null && !value.isEmpty()) {
      json.writeStringField(field, value);
    }
  }

  /** Missing values are written as null, so that all rows of a table keep one shape. */
  private static void writeFields(Features features, JsonGenerator json) throws IOException {
    for (int i = 0; i < features.names().size(); i++) {
      json.writeFieldName(features.names().get(i));
      double number = features.numberAt(i);
      if (Double.isNaN(number)) {
        json.writeString(features.textAt(i));
      } else if (number == (int) number) {
        json.writeNumber((int) number);
      } else {
        json.writeNumber(number);
      }
    }
    Graph graph = features.graph();
    if (graph != null) {
      GraphJson.write(graph, json);
    }
  }
}
