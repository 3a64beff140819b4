package dev.rulestream.learn.stagewise.bregman;

import dev.rulestream.data.Snapshot;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * The rows of |M|, which limit how far all features may step at once: scalings a must keep Σ_j a_j
 * |M_ij| at most 1 in every row. Entries of M are 0 or ±1, so a row is a set of features.
 */
final class RowNorms {
  private RowNorms() {}

  /** The most features in a row of M. */
  static double largest(BregmanProblem problem, List<Feature> features) {
    double[][] counts = counts(problem, features);
    double largest = 1;
    for (int row = 0; row < problem.data().rowCount(); row++) {
      int own = problem.comparesOutputs() ? problem.data().label(row) : -1;
      for (int output = 0; output < counts.length; output++) {
        if (output != own) {
          largest = Math.max(largest, counts[output][row] + (own < 0 ? 0 : counts[own][row]));
        }
      }
    }
    return largest;
  }

  /** The most features that one row has for one class, by which iterative scaling divides. */
  static double largestForOneClass(BregmanProblem problem, List<Feature> features) {
    return Arrays.stream(counts(problem, features))
        .flatMapToDouble(Arrays::stream)
        .reduce(1, Math::max);
  }

  /** The distinct rows of M, each as the positions of its features. */
  static Set<BitSet> distinctRows(BregmanProblem problem, List<Feature> features) {
    Snapshot data = problem.data();
    BitSet[][] present = new BitSet[data.rowCount()][problem.outputs()];
    Arrays.stream(present).forEach(row -> Arrays.setAll(row, unused -> new BitSet()));
    for (int j = 0; j < features.size(); j++) {
      Feature feature = features.get(j);
      for (int[] rows : List.of(feature.plus, feature.minus)) {
        for (int row : rows) {
          present[row][feature.output].set(j);
        }
      }
    }
    Set<BitSet> distinct = new LinkedHashSet<>();
    for (int row = 0; row < present.length; row++) {
      for (int output = 0; output < problem.outputs(); output++) {
        if (!problem.comparesOutputs()) {
          distinct.add(present[row][output]);
        } else if (output != data.label(row)) {
          present[row][output].or(present[row][data.label(row)]);
          distinct.add(present[row][output]);
        }
      }
    }
    return distinct;
  }

  private static double[][] counts(BregmanProblem problem, List<Feature> features) {
    double[][] counts = new double[problem.outputs()][problem.data().rowCount()];
    features.forEach(feature -> feature.addTo(counts[feature.output], 1, 1));
    return counts;
  }
}
