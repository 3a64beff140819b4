package dev.rulestream.learn.stagewise;

import java.util.Map;
import java.util.NavigableMap;
import java.util.OptionalDouble;

/** Finds the threshold on a score that gains most from the rows below it. */
public final class ScoreCut {
  private ScoreCut() {}

  /**
   * Midway between two scores, or empty if no cut gains anything.
   *
   * @param gains for each score, what is gained if its rows lie below the cut
   * @param pastAll how far above the highest score the cut lies that has every row below it
   */
  public static OptionalDouble best(NavigableMap<Double, Double> gains, double pastAll) {
    OptionalDouble cut = OptionalDouble.empty();
    double gained = 0;
    double mostGained = 0;
    for (Map.Entry<Double, Double> level : gains.entrySet()) {
      gained += level.getValue();
      if (gained > mostGained) {
        mostGained = gained;
        double score = level.getKey();
        Double next = gains.higherKey(score);
        cut = OptionalDouble.of(next == null ? score + pastAll : (score + next) / 2);
      }
    }
    return cut;
  }
}
