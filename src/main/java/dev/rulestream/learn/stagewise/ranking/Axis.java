package dev.rulestream.learn.stagewise.ranking;

import dev.rulestream.data.CategoricalColumn;
import dev.rulestream.data.Column;
import dev.rulestream.data.Snapshot;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** A column's bins put on levels, so that a stump is a cut from 0 to {@code lastCut}. */
final class Axis {
  /** Rarer categories get no dummy. */
  private static final int MAX_DUMMIES = 32;

  final Column column;
  final int lastCut;
  private final int[] levelOfBin;

  private Axis(Column column, IntUnaryOperator level) {
    this.column = column;
    this.levelOfBin = IntStream.range(0, column.binCount()).map(level).toArray();
    this.lastCut = Arrays.stream(levelOfBin).max().orElseThrow() - 1;
  }

  /** Numbers in order, with missing values at either end; and a dummy for each category. */
  static List<Axis> all(Snapshot data) {
    List<Axis> axes = new ArrayList<>();
    for (Column column : data.columns()) {
      boolean missing = column.hasMissing();
      if (column instanceof CategoricalColumn categories) {
        IntStream.rangeClosed(missing ? 0 : 1, Math.min(MAX_DUMMIES, categories.categoryCount()))
            .forEach(one -> axes.add(new Axis(column, bin -> bin == one ? 1 : 0)));
      } else if (missing) {
        axes.add(new Axis(column, bin -> bin));
        axes.add(new Axis(column, bin -> Math.floorMod(bin - 1, column.binCount())));
      } else {
        axes.add(new Axis(column, bin -> Math.max(0, bin - 1)));
      }
    }
    axes.removeIf(axis -> axis.lastCut < 0);
    return axes;
  }

  int level(int bin) {
    return levelOfBin[bin];
  }

  /** The level of the row at each position of a ranking. */
  int[] levels(RankedRows ranking) {
    int[] levels = new int[ranking.size()];
    Arrays.setAll(levels, i -> levelOfBin[column.bin(ranking.rows[i])]);
    return levels;
  }
}
