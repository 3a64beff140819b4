package dev.rulestream.settings;

import java.util.Collection;
import java.util.Comparator;
import java.util.stream.IntStream;

/** Words the error for a name that we do not know. */
public final class Suggestion {
  private Suggestion() {}

  /** As in {@code unknown setting 'rule'; did you mean 'rules'?}. */
  public static InputException unknown(String kind, String name, Collection<String> known) {
    String hint =
        known.stream()
            .min(Comparator.comparingInt(candidate -> editDistance(name, candidate)))
            .map(nearest -> "; did you mean '" + nearest + "'?")
            .orElse("; there are none");
    return new InputException("unknown " + kind + " '" + name + "'" + hint);
  }

  private static int editDistance(String from, String to) {
    int[] costs = IntStream.rangeClosed(0, to.length()).toArray();
    for (int i = 1; i <= from.length(); i++) {
      int diagonal = costs[0];
      costs[0] = i;
      for (int j = 1; j <= to.length(); j++) {
        int replace = diagonal + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
        diagonal = costs[j];
        costs[j] = Math.min(replace, 1 + Math.min(costs[j], costs[j - 1]));
      }
    }
    return costs[to.length()];
  }
}
