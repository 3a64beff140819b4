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

  private final Map<String, long[]> counts = new HashMap<>();

  /** Passes over an object of features without decoding any value. */
  void count(JsonParser json) throws IOException {
    Tokens.requireObject(json);
    for (String field = json.nextFieldName(); field != null; field = json.nextFieldName()) {
      JsonToken token = json.nextToken();
      if (token.isNumeric() || token == JsonToken.VALUE_STRING) {
        long[] count =
            counts.size() < MOST_FIELDS
                ? counts.computeIfAbsent(field, unused -> new long[2])
                : counts.get(field);
        if (count != null) {
          count[token.isNumeric() ? 0 : 1]++;
        }
      }
      json.skipChildren();
    }
  }

  Map<String, Count> byField() {
    Map<String, Count> copy = new TreeMap<>();
    counts.forEach((field, count) -> copy.put(field, new Count(count[0], count[1])));
    return copy;
  }
}
