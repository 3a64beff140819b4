package dev.rulestream.learn.stagewise.ranking;

import dev.rulestream.data.Snapshot;
import java.util.Arrays;
import java.util.Comparator;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** The rows of one class in order of rising score, each with its share of all weight. Immutable. */
final class RankedRows {
  final int[] rows;
  final double[] scores;
  final double[] weights;
  final double totalWeight;

  private RankedRows(int[] rows, double[] scores, double[] weights, double totalWeight) {
    this.rows = rows;
    this.scores = scores;
    this.weights = weights;
    this.totalWeight = totalWeight;
  }

  static RankedRows of(Snapshot data, int label, double[] scores) {
    int[] rows =
        IntStream.range(0, data.rowCount())
            .filter(row -> data.label(row) == label)
            .boxed()
            .sorted(Comparator.comparingDouble(row -> scores[row]))
            .mapToInt(Integer::intValue)
            .toArray();
    double[] weights =
        Arrays.stream(rows).mapToDouble(row -> data.weight(row) / data.totalWeight()).toArray();
    return new RankedRows(
        rows,
        Arrays.stream(rows).mapToDouble(row -> scores[row]).toArray(),
        weights,
        Arrays.stream(weights).sum());
  }

  int size() {
    return rows.length;
  }

  /** One row from each of {@code size} runs of equal weight; a heavy row may come often. */
  RankedRows sample(int size, SplittableRandom random) {
    if (size >= size()) {
      return this;
    }
    double each = totalWeight / size;
    RankedRows sample = blank(size);
    int at = 0;
    double upTo = weights[0];
    for (int i = 0; i < size; i++) {
      double target = (i + random.nextDouble()) * each;
      while (upTo < target && at < rows.length - 1) {
        upTo += weights[++at];
      }
      sample.set(i, rows[at], scores[at], each);
    }
    return sample;
  }

  /**
   * After a stump is added. Each side keeps its order, so a merge does the work of a sort.
   *
   * @param levels for each position, where its row lies on the stump's axis
   */
  RankedRows plusStump(int[] levels, int cut, double atMost, double above) {
    int[] low = new int[rows.length + 1];
    int[] high = new int[rows.length + 1];
    int lows = 0;
    for (int i = 0; i < rows.length; i++) {
      low[lows] = i;
      high[i - lows] = i;
      lows += levels[i] <= cut ? 1 : 0;
    }
    RankedRows moved = blank(rows.length);
    int taken = 0;
    for (int i = 0; i < rows.length; i++) {
      double lowScore = taken < lows ? scores[low[taken]] + atMost : Double.POSITIVE_INFINITY;
      double highScore =
          i - taken < rows.length - lows
              ? scores[high[i - taken]] + above
              : Double.POSITIVE_INFINITY;
      boolean fromLow = lowScore <= highScore;
      int from = fromLow ? low[taken] : high[i - taken];
      moved.set(i, rows[from], fromLow ? lowScore : highScore, weights[from]);
      taken += fromLow ? 1 : 0;
    }
    return moved;
  }

  /** The scale must be positive. */
  RankedRows rescaled(double scale, double shift) {
    return new RankedRows(
        rows,
        Arrays.stream(scores).map(score -> scale * score + shift).toArray(),
        weights,
        totalWeight);
  }

  private RankedRows blank(int size) {
    return new RankedRows(new int[size], new double[size], new double[size], totalWeight);
  }

  private void set(int position, int row, double score, double weight) {
    rows[position] = row;
    scores[position] = score;
    weights[position] = weight;
  }
}
