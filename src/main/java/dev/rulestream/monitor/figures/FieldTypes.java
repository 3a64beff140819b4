package dev.rulestream.monitor.figures;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/** How often each feature of the labelled events held a number, and how often a text. */
final class FieldTypes {
  /** Later fields are left out, which also bounds the metrics' label values. */
  static final int MOST_FIELDS = 500;

  /** The counts of one field. */
  record Count(long numbers, long texts) {
    /** As learners see it: the texts in such a field count as missing. */
    boolean numeric() {
      return numbers > texts;
    }

    long wrong() {
      return Math.min(numbers, texts);
    }
  }

  private static final class Tally {
    long numbers;
    long texts;
  }

  private final Map<String, Tally> tallies = new HashMap<>();

  /** Passes over an object of features without decoding any value. */
  void count(JsonParser json) throws IOException {
    Tokens.requireObject(json);
    for (String field = json.nextFieldName(); field != null; field = json.nextFieldName()) {
      JsonToken token = json.nextToken();
      if (token.isNumeric() || token == JsonToken.VALUE_STRING) {
        Tally tally =
            tallies.size() < MOST_FIELDS
                ? tallies.computeIfAbsent(field, unused -> new Tally())
                : tallies.get(field);
        if (tally != null) {
          tally.numbers += token.isNumeric() ? 1 : 0;
          tally.texts += token.isNumeric() ? 0 : 1;
        }
      }
      json.skipChildren();
    }
  }

  Map<String, Count> byField() {
    Map<String, Count> copy = new TreeMap<>();
    tallies.forEach((field, tally) -> copy.put(field, new Count(tally.numbers, tally.texts)));
    return copy;
  }
}
