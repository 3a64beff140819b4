package dev.rulestream.settings;

import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Checked values for a list of declared settings. Immutable. */
public final class Settings {
  private final Map<String, Setting<?>> declared;
  private final Map<String, String> given;

  private Settings(Map<String, Setting<?>> declared, Map<String, String> given) {
    this.declared = declared;
    this.given = given;
  }

  /** Throws {@link InputException} on an unknown key or a value out of range. */
  public static Settings of(List<? extends Setting<?>> declared, Map<String, String> given) {
    Map<String, Setting<?>> byName = new LinkedHashMap<>();
    declared.forEach(setting -> byName.put(setting.name(), setting));
    given.forEach(
        (name, text) -> {
          Setting<?> setting = byName.get(name);
          if (setting == null) {
            throw Suggestion.unknown("setting", name, byName.keySet());
          }
          setting.parse(text);
        });
    return new Settings(byName, Collections.unmodifiableMap(new TreeMap<>(given)));
  }

  /** Parses on each call, so read a setting before a loop and not inside it. */
  public <T> T get(Setting<T> setting) {
    if (!declared.containsKey(setting.name())) {
      throw new IllegalArgumentException("'" + setting.name() + "' was not declared");
    }
    String text = given.get(setting.name());
    return text == null ? setting.defaultValue() : setting.parse(text);
  }

  /** Whether the user gave a value, for defaults that depend on the data. */
  public boolean isSet(Setting<?> setting) {
    return given.containsKey(setting.name());
  }

  /** A copy with one value replaced. */
  public Settings with(Setting<?> setting, Object value) {
    Map<String, String> changed = new HashMap<>(given);
    changed.put(
        setting.name(),
        value instanceof Enum<?> constant ? Setting.spelling(constant) : value.toString());
    return of(List.copyOf(declared.values()), changed);
  }

  /** The values that the user gave, as text. */
  public Map<String, String> given() {
    return given;
  }

  /** Every value in force, defaults included, as text. */
  public Map<String, String> effective() {
    Map<String, String> values = new LinkedHashMap<>();
    declared.forEach(
        (name, setting) -> values.put(name, given.getOrDefault(name, setting.defaultText())));
    return values;
  }
}
