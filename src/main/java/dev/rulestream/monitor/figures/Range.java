package dev.rulestream.monitor.figures;

import dev.rulestream.settings.InputException;
import java.util.Arrays;

/** How far back a chart looks. */
public enum Range {
  MINUTES("5m", 1, 300),
  HOUR("1h", 10, 360),
  DAY("24h", 240, 360);

  private final String spelling;
  final int stepSeconds;
  final int steps;

  Range(String spelling, int stepSeconds, int steps) {
    this.spelling = spelling;
    this.stepSeconds = stepSeconds;
    this.steps = steps;
  }

  public static Range parse(String text) {
    return Arrays.stream(values())
        .filter(range -> range.spelling.equals(text))
        .findFirst()
        .orElseThrow(() -> new InputException("the range must be 5m, 1h or 24h"));
  }
}
