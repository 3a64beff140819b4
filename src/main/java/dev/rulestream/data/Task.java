package dev.rulestream.data;

import com.fasterxml.jackson.annotation.JsonValue;
import dev.rulestream.settings.Setting;

/** What a model predicts. */
public enum Task {
  CLASSIFICATION,
  REGRESSION,
  /** Learns from events without labels, and tells {@code normal} from {@code novel}. */
  ONE_CLASS;

  @JsonValue
  @Override
  public String toString() {
    return Setting.spelling(this);
  }
}
