package dev.rulestream.io;

import com.fasterxml.jackson.core.JsonParser;
import dev.rulestream.data.Event;
import dev.rulestream.data.FieldRoles;
import dev.rulestream.settings.InputException;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads events and labels from the bytes of a topic record or a request. It reuses its buffers, so
 * each thread needs its own. An unreadable record throws {@link InputException} with the cause.
 */
public final class EventParser {
  private final Row row = new Row();
  private final JsonFlattener flattener;
  private final JsonFlattener labelFlattener = new JsonFlattener("");
  private final ShapeCache<Layout> layouts;
  private final ShapeCache<Layout> labelLayouts;

  public EventParser(EventFormat format) {
    flattener = new JsonFlattener(format.payloadPath());
    layouts = new ShapeCache<>(names -> new Layout(names, format.roles()));
    labelLayouts = new ShapeCache<>(names -> labelLayout(names, format.roles()));
  }

  /** The event in a record, with {@code fallbackId} as its id if it has none of its own. */
  public Event parse(byte @Nullable [] value, String fallbackId) {
    readJson(checked(value), flattener);
    return layouts.get(row.names()).event(row, fallbackId);
  }

  /**
   * A label record, whose fields are named as in events, or plainly {@code id} and {@code label}.
   */
  public Label parseLabel(byte @Nullable [] value, @Nullable String fallbackId) {
    readJson(checked(value), labelFlattener);
    Layout layout = labelLayouts.get(row.names());
    String givenId = layout.id(row);
    String id = givenId == null ? fallbackId : givenId;
    String label = layout.label(row);
    if (id == null || label == null) {
      throw new InputException("the label record has no " + (id == null ? "id" : "label"));
    }
    return new Label(id, label);
  }

  private void readJson(byte[] value, JsonFlattener reader) {
    try (JsonParser json = JsonFlattener.JSON.createParser(value)) {
      json.nextToken();
      reader.read(json, row);
      if (json.nextToken() != null) {
        throw new InputException("more follows the JSON object; send one object a record");
      }
    } catch (IOException e) {
      throw JsonFlattener.unreadable(e);
    }
  }

  private static byte[] checked(byte @Nullable [] value) {
    if (value == null) {
      throw new InputException("the record has no value");
    }
    Limits.check(value.length, Limits.RECORD_SIZE, "bytes in a record");
    return value;
  }

  private static Layout labelLayout(List<String> names, FieldRoles roles) {
    String id = Layout.find(names, roles.id()) < 0 ? "id" : roles.id();
    String label = Layout.find(names, roles.label()) < 0 ? "label" : roles.label();
    Set<String> categorical =
        roles.categorical().contains(roles.label()) ? Set.of(label) : Set.of();
    return new Layout(names, new FieldRoles(id, label, "", "", "", Set.of(), categorical));
  }
}
