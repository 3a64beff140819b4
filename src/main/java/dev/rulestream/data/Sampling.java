package dev.rulestream.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Seeded ways to split and thin out rows. */
public final class Sampling {
  private Sampling() {}

  /** A fold from 0 for each row, with each stratum spread evenly over the folds. */
  public static int[] stratifiedFolds(int[] strata, int folds, long seed) {
    List<Integer> order = new ArrayList<>(IntStream.range(0, strata.length).boxed().toList());
    Collections.shuffle(order, new Random(seed));
    order.sort(Comparator.comparingInt(row -> strata[row]));
    int[] foldOf = new int[strata.length];
    for (int i = 0; i < foldOf.length; i++) {
      foldOf[order.get(i)] = i % folds;
    }
    return foldOf;
  }

  /** Rows to fit on, and rows to check that fit. */
  public record Split(Snapshot fitting, Snapshot heldOut) {}

  /** Holds out one row in {@code oneIn}, stratified, but never a class's only row. */
  public static Split holdOut(Snapshot data, int oneIn, long seed) {
    boolean stratified = data.task() == Task.CLASSIFICATION;
    int[] strata =
        IntStream.range(0, data.rowCount()).map(row -> stratified ? data.label(row) : 0).toArray();
    int[] sizes = new int[Math.max(1, data.classCount())];
    Arrays.stream(strata).forEach(stratum -> sizes[stratum]++);
    int[] foldOf = stratifiedFolds(strata, oneIn, seed);
    IntPredicate held = row -> foldOf[row] == oneIn - 1 && sizes[strata[row]] > 1;
    return new Split(
        data.subset(IntStream.range(0, strata.length).filter(held.negate()).toArray()),
        data.subset(IntStream.range(0, strata.length).filter(held).toArray()));
  }

  /**
   * At most {@code size} rows that stand for all, by priority sampling (Duffield, Lund and Thorup,
   * 2007): heavy rows are kept as they are, and each light row kept carries the weight of those
   * dropped, so every weighted sum is unbiased. A rare class may vanish.
   */
  public static Snapshot byWeight(Snapshot data, int size, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    return byPriority(data, size, row -> random.nextDouble());
  }

  /**
   * As {@link #byWeight}, but a row's luck comes from its values and from how many equal rows came
   * before it. Windows that overlap then have samples that overlap as much, so a refresh does not
   * chase a new sample's noise.
   */
  public static Snapshot steadyByWeight(Snapshot data, int size) {
    Map<Integer, Integer> seen = new HashMap<>();
    return byPriority(
        data,
        size,
        row -> {
          int hash = data.row(row).hashCode();
          long copy = seen.merge(hash, 1, Integer::sum);
          return new SplittableRandom((copy << Integer.SIZE) + hash).nextDouble();
        });
  }

  /** Asks for each row's draw from [0, 1) once, in order. */
  private static Snapshot byPriority(Snapshot data, int size, IntToDoubleFunction draw) {
    if (data.rowCount() <= size) {
      return data;
    }
    double[] priorities = new double[data.rowCount()];
    Arrays.setAll(priorities, row -> data.weight(row) / (1 - draw.applyAsDouble(row)));
    double bar = Arrays.stream(priorities).sorted().toArray()[priorities.length - size - 1];
    int[] kept =
        IntStream.range(0, priorities.length).filter(row -> priorities[row] > bar).toArray();
    return data.subset(kept)
        .withWeights(
            Arrays.stream(kept).mapToDouble(row -> Math.max(data.weight(row), bar)).toArray());
  }
}
