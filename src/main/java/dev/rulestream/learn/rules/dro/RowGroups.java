package dev.rulestream.learn.rules.dro;

import dev.rulestream.data.Snapshot;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.roaringbitmap.RoaringBitmap;

/** Rows that agree on the label and on some covers, merged so that a linear program stays small. */
final class RowGroups {
  private final int[] groupOf;
  private final double[] weights;
  private final boolean[] positive;
  private final List<BitSet> covered = new ArrayList<>();

  RowGroups(Snapshot data, double[] rowWeights, List<RoaringBitmap> covers) {
    groupOf = IntStream.range(0, data.rowCount()).map(data::label).toArray();
    int groupCount = 2;
    for (RoaringBitmap cover : covers) {
      groupCount = split(groupCount, cover);
    }
    weights = new double[renumber(groupCount)];
    positive = new boolean[weights.length];
    for (int row = 0; row < groupOf.length; row++) {
      weights[groupOf[row]] += rowWeights[row];
      positive[groupOf[row]] = data.label(row) == 1;
    }
    for (RoaringBitmap cover : covers) {
      BitSet groups = new BitSet();
      cover.forEach((int row) -> groups.set(groupOf[row]));
      covered.add(groups);
    }
  }

  private int split(int groupCount, RoaringBitmap cover) {
    cover.forEach((int row) -> groupOf[row] += groupCount);
    return renumber(2 * groupCount);
  }

  /** Leaves no group empty, and returns how many there are. */
  private int renumber(int groupCount) {
    int[] numberFromOne = new int[groupCount];
    int count = 0;
    for (int row = 0; row < groupOf.length; row++) {
      if (numberFromOne[groupOf[row]] == 0) {
        numberFromOne[groupOf[row]] = ++count;
      }
      groupOf[row] = numberFromOne[groupOf[row]] - 1;
    }
    return count;
  }

  int count() {
    return weights.length;
  }

  int of(int row) {
    return groupOf[row];
  }

  double weight(int group) {
    return weights[group];
  }

  boolean isPositive(int group) {
    return positive[group];
  }

  /** The groups inside one of the covers. */
  IntStream inside(int cover) {
    return covered.get(cover).stream();
  }
}
