package dev.rulestream.monitor.figures;

/** Users' texts may be a megabyte long, and the overview is fetched every second. */
final class Texts {
  private static final int LONGEST = 1_000;

  private Texts() {}

  static String shortened(String text) {
    return text.length() <= LONGEST ? text : text.substring(0, LONGEST) + "...";
  }
}
