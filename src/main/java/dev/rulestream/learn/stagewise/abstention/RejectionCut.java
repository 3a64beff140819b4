package dev.rulestream.learn.stagewise.abstention;

import dev.rulestream.data.Snapshot;
import dev.rulestream.learn.stagewise.ScoreCut;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Chooses on held-out rows how sure a classifier must be to answer. */
final class RejectionCut {
  /**
   * How far past the surest row a cut lies that rejects all, so that rounding lets none through.
   */
  private static final double PAST_ALL = 1e-9;

  private RejectionCut() {}

  /**
   * The confidence, at least 0, below which abstaining costs least.
   *
   * @param confidence for each row; a negative one is rejected in any case
   * @param scores for each row and class
   */
  static double best(
      IntToDoubleFunction confidence, double[][] scores, Snapshot rows, double cost) {
    NavigableMap<Double, Double> savings = new TreeMap<>();
    for (int row = 0; row < scores.length; row++) {
      double[] own = scores[row];
      int predicted = IntStream.range(0, own.length).reduce(0, (a, b) -> own[b] > own[a] ? b : a);
      savings.merge(
          confidence.applyAsDouble(row),
          rows.weight(row) * ((predicted == rows.label(row) ? 0 : 1) - cost),
          Double::sum);
    }
    return ScoreCut.best(savings.tailMap(0.0, true), PAST_ALL).orElse(0);
  }
}
