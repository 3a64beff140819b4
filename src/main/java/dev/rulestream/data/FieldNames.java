package dev.rulestream.data;

import dev.rulestream.settings.InputException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The field names of an event, in order. Events of one shape share one instance, which lets readers
 * resolve names to positions once and not for every event.
 */
public final class FieldNames {
  private final List<String> names;
  private final Map<String, Integer> positions = new HashMap<>();

  public FieldNames(List<String> names) {
    this.names = List.copyOf(names);
    for (String name : this.names) {
      if (positions.put(name, positions.size()) != null) {
        throw new InputException("the field '" + name + "' appears twice");
      }
    }
  }

  public int size() {
    return names.size();
  }

  public String get(int position) {
    return names.get(position);
  }

  /** The field's position, or -1. */
  public int positionOf(String name) {
    return positions.getOrDefault(name, -1);
  }

  public List<String> asList() {
    return names;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other || (other instanceof FieldNames that && names.equals(that.names));
  }

  @Override
  public int hashCode() {
    return names.hashCode();
  }
}
