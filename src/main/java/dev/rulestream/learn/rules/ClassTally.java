package dev.rulestream.learn.rules;

import dev.rulestream.data.Snapshot;
import dev.rulestream.model.Covers;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.roaringbitmap.BitSetUtil;
import org.roaringbitmap.RoaringBitmap;

/**
 * Adds up the weight of each class over sets of rows. Covers are unpacked into words of bits, so
 * that a search can intersect and count them millions of times without allocating.
 */
final class ClassTally {
  private final int classCount;
  private final int[] labels;
  private final double[] weights;

  /** For each word, whether its rows share a class and a weight, so that a popcount will do. */
  private final boolean[] alike;

  ClassTally(Snapshot data) {
    classCount = data.classCount();
    labels = IntStream.range(0, data.rowCount()).map(data::label).toArray();
    weights = data.weights();
    alike = new boolean[(labels.length + Long.SIZE - 1) / Long.SIZE];
    Arrays.fill(alike, true);
    for (int row = 0; row < labels.length; row++) {
      int first = row - row % Long.SIZE;
      alike[row / Long.SIZE] &= labels[row] == labels[first] && weights[row] == weights[first];
    }
  }

  /** The same rows in the order in which they are fastest to count. */
  static Snapshot grouped(Snapshot data) {
    return data.subset(
        IntStream.range(0, data.rowCount())
            .boxed()
            .sorted(Comparator.comparingInt(data::label).thenComparingDouble(data::weight))
            .mapToInt(Integer::intValue)
            .toArray());
  }

  int classCount() {
    return classCount;
  }

  long[] words(RoaringBitmap rows) {
    return Arrays.copyOf(BitSetUtil.toLongArray(rows), alike.length);
  }

  long[] allRows() {
    return words(Covers.all(labels.length));
  }

  double[] count(long[] rows) {
    return count(rows, rows, new double[classCount]);
  }

  /** Overwrites and returns {@code sums}: each class's weight on the rows that are in both sets. */
  double[] count(long[] rows, long[] others, double[] sums) {
    Arrays.fill(sums, 0);
    for (int i = 0; i < alike.length; i++) {
      long word = rows[i] & others[i];
      int first = i * Long.SIZE;
      if (alike[i]) {
        sums[labels[first]] += Long.bitCount(word) * weights[first];
        continue;
      }
      for (; word != 0; word &= word - 1) {
        int row = first + Long.numberOfTrailingZeros(word);
        sums[labels[row]] += weights[row];
      }
    }
    return sums;
  }

  static long[] and(long[] rows, long[] others) {
    long[] both = new long[rows.length];
    Arrays.setAll(both, i -> rows[i] & others[i]);
    return both;
  }

  /** Writes the rows that are not among the others to {@code rest}, and returns it. */
  static long[] andNot(long[] rows, long[] others, long[] rest) {
    for (int i = 0; i < rest.length; i++) {
      rest[i] = rows[i] & ~others[i];
    }
    return rest;
  }

  static double total(double[] counts) {
    double total = 0;
    for (double count : counts) {
      total += count;
    }
    return total;
  }
}
