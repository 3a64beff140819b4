package dev.rulestream.search;

import dev.rulestream.data.Column;
import dev.rulestream.data.Snapshot;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A few numbers for each row, for a {@link Histogram} to add up. The arrays are not copied, so a
 * learner may update them between searches.
 */
public final class RowStatistics {
  private final int width;
  private final double[][] values;

  /** If present, the only statistic that each row adds to, which makes many classes cheap. */
  private final int @Nullable [] positions;

  private RowStatistics(int width, double[][] values, int @Nullable [] positions) {
    this.width = width;
    this.values = values;
    this.positions = positions;
  }

  /** One array for each statistic, indexed by row and with the row weights already in it. */
  public static RowStatistics of(double[]... statistics) {
    return new RowStatistics(statistics.length, statistics.clone(), null);
  }

  /** One statistic for each class: the weight of its rows. */
  public static RowStatistics byClass(Snapshot data, double[] weights) {
    int[] labels = new int[data.rowCount()];
    Arrays.setAll(labels, data::label);
    return new RowStatistics(data.classCount(), new double[][] {weights}, labels);
  }

  int width() {
    return width;
  }

  public double[] sums(int[] rows) {
    double[] sums = new double[width];
    for (int k = 0; k < values.length; k++) {
      for (int row : rows) {
        sums[positions == null ? k : positions[row]] += values[k][row];
      }
    }
    return sums;
  }

  /** Adds the rows to {@code sums}, which holds {@link #width} numbers for each bin. */
  void addTo(Column column, int[] rows, double[] sums, int[] counts) {
    double[] first = values[0];
    for (int row : rows) {
      int bin = column.bin(row);
      counts[bin]++;
      sums[bin * width + (positions == null ? 0 : positions[row])] += first[row];
      for (int k = 1; k < values.length; k++) {
        sums[bin * width + k] += values[k][row];
      }
    }
  }
}
