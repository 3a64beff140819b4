package dev.rulestream.data;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Numbers, in bins of about equal row counts. A value is in bin b or lower if it is at most cut b.
 */
public final class NumericColumn extends Column {
  private static final int MAX_VALUE_BINS = 255;

  private final double[] values;
  private final double[] cuts;

  private NumericColumn(String name, short[] bins, double[] values, double[] cuts) {
    super(name, bins);
    this.values = values;
    this.cuts = cuts;
  }

  /** Takes ownership of the values, in which NaN is missing. */
  static NumericColumn of(String name, double[] values) {
    double[] cuts = chooseCuts(values);
    short[] bins = new short[values.length];
    for (int row = 0; row < values.length; row++) {
      if (!Double.isNaN(values[row])) {
        int found = Arrays.binarySearch(cuts, values[row] + 0.0);
        bins[row] = (short) (found >= 0 ? found + 1 : -found);
      }
    }
    return new NumericColumn(name, bins, values, cuts);
  }

  private static double[] chooseCuts(double[] values) {
    double[] sorted =
        Arrays.stream(values).filter(value -> !Double.isNaN(value)).sorted().toArray();
    int[] gaps = IntStream.range(1, sorted.length).filter(i -> sorted[i - 1] < sorted[i]).toArray();
    double[] cuts = new double[Math.min(gaps.length, MAX_VALUE_BINS - 1)];
    int count = 0;
    int binStart = 0;
    for (int g = 0; g < gaps.length && count < cuts.length; g++) {
      // The share is taken of the rows that are left, so a heavy value does not use up bins.
      int fairShare = (sorted.length - binStart) / (cuts.length - count + 1);
      boolean cutsToSpare = gaps.length - g <= cuts.length - count;
      int nextGap = g + 1 < gaps.length ? gaps[g + 1] : sorted.length;
      if (cutsToSpare || gaps[g] - binStart >= fairShare || nextGap - gaps[g] > fairShare) {
        cuts[count++] = Numbers.shortestBetween(sorted[gaps[g] - 1], sorted[gaps[g]]) + 0.0;
        binStart = gaps[g];
      }
    }
    return Arrays.copyOf(cuts, count);
  }

  /** The raw value, or NaN if it is missing. */
  public double value(int row) {
    return values[row];
  }

  /** The upper end of a bin from 1 to {@link #cutCount}. The last bin has none. */
  public double cut(int bin) {
    return cuts[bin - 1];
  }

  public int cutCount() {
    return cuts.length;
  }

  @Override
  public int binCount() {
    return cuts.length + 2;
  }

  @Override
  NumericColumn subset(int[] rows) {
    return new NumericColumn(
        name(), binsOf(rows), Arrays.stream(rows).mapToDouble(row -> values[row]).toArray(), cuts);
  }
}
