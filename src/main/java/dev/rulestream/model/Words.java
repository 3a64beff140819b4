package dev.rulestream.model;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import java.util.Set;
import java.util.regex.Pattern;

/** Quotes users' names and values, so that they cannot be misread inside a printed rule. */
public final class Words {
  private static final Pattern PLAIN = Pattern.compile("[\\p{L}\\p{N}_.\\-]+");
  private static final Set<String> KEYWORDS =
      Set.of("and", "or", "not", "in", "is", "if", "then", "missing", "always");

  private Words() {}

  /**
   * As it is if that cannot be misread; else as a JSON string, which also defuses terminal escapes.
   */
  public static String quote(String text) {
    if (PLAIN.matcher(text).matches() && !KEYWORDS.contains(text)) {
      return text;
    }
    return '"' + new String(JsonStringEncoder.getInstance().quoteAsString(text)) + '"';
  }

  static String orMissing(String test, boolean orMissing) {
    return orMissing ? "(" + test + " or missing)" : test;
  }
}
