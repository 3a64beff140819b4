package dev.rulestream.learn.rules;

import dev.rulestream.data.Sampling;
import dev.rulestream.data.Snapshot;
import dev.rulestream.data.Task;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Cross-validation on a learner's own training rows, for the settings that it chooses itself. */
public final class Folds {
  private Folds() {}

  /** Stratified for classes. There are fewer folds than asked if there are fewer rows. */
  public static List<Sampling.Split> of(Snapshot data, int folds, long seed) {
    int[] strata = new int[data.rowCount()];
    if (data.task() == Task.CLASSIFICATION) {
      Arrays.setAll(strata, data::label);
    }
    int[] foldOf = Sampling.stratifiedFolds(strata, folds, seed);
    return IntStream.range(0, Math.min(folds, data.rowCount()))
        .mapToObj(
            fold ->
                new Sampling.Split(
                    where(data, row -> foldOf[row] != fold),
                    where(data, row -> foldOf[row] == fold)))
        .toList();
  }

  /** The position of the first of the least losses. */
  public static int best(double[] losses) {
    return IntStream.range(0, losses.length)
        .reduce((best, next) -> losses[next] < losses[best] ? next : best)
        .orElseThrow();
  }

  private static Snapshot where(Snapshot data, IntPredicate included) {
    return data.subset(IntStream.range(0, data.rowCount()).filter(included).toArray());
  }
}
