package dev.rulestream.monitor.figures;

/** Shortens users' texts, which may be a megabyte long, for an overview fetched every second. */
final class Texts {
  private static final int LONGEST = 1_000;

  private Texts() {}

  static String shortened(String text) {
    return text.length() <= LONGEST ? text : text.substring(0, LONGEST) + "...";
  }
}
