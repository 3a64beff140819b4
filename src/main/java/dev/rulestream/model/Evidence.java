package dev.rulestream.model;

import dev.rulestream.data.Snapshot;
import dev.rulestream.data.Task;
import java.util.Arrays;
import java.util.List;
import org.roaringbitmap.IntIterator;
import org.roaringbitmap.RoaringBitmap;

/**
 * What the training rows say about a rule.
 *
 * @param support the share of all row weight that the rule decides or adds to
 * @param shares each class's share of that weight; for regression, the mean label
 * @param intervals a 95% credible interval for each class's probability, from a Bayesian learner
 */
public record Evidence(double support, List<Double> shares, List<Interval> intervals) {
  /** From low to high. */
  public record Interval(double low, double high) {}

  public Evidence {
    shares = List.copyOf(shares);
    intervals = List.copyOf(intervals);
  }

  /** Measured on the given rows. */
  public static Evidence of(Snapshot data, RoaringBitmap rows) {
    boolean regression = data.task() == Task.REGRESSION;
    double[] sums = new double[Math.max(1, data.classCount())];
    double covered = 0;
    for (IntIterator it = rows.getIntIterator(); it.hasNext(); ) {
      int row = it.next();
      covered += data.weight(row);
      sums[regression ? 0 : data.label(row)] +=
          data.weight(row) * (regression ? data.target(row) : 1);
    }
    double divisor = covered > 0 ? covered : 1;
    return new Evidence(
        covered / data.totalWeight(),
        Arrays.stream(sums).mapToObj(sum -> sum / divisor).toList(),
        List.of());
  }

  public Evidence withIntervals(List<Interval> credible) {
    return new Evidence(support, shares, credible);
  }
}
