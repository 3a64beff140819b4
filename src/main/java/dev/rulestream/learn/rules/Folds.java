package dev.rulestream.learn.rules;

import dev.rulestream.data.Sampling;
import dev.rulestream.data.Snapshot;
import dev.rulestream.data.Task;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Cross-validation on a learner's own training rows, for the settings that it chooses itself. Folds
 * are stratified for classes, and there are fewer than asked if there are fewer rows.
 */
public final class Folds {
  private final Snapshot data;
  private final int count;
  private final int[] foldOf;

  public Folds(Snapshot data, int folds, long seed) {
    int[] strata = new int[data.rowCount()];
    if (data.task() == Task.CLASSIFICATION) {
      Arrays.setAll(strata, data::label);
    }
    this.data = data;
    this.count = Math.min(folds, data.rowCount());
    this.foldOf = Sampling.stratifiedFolds(strata, folds, seed);
  }

  public int count() {
    return count;
  }

  /** The fold that holds a row out. */
  public int of(int row) {
    return foldOf[row];
  }

  public List<Sampling.Split> splits() {
    return IntStream.range(0, count).mapToObj(this::split).toList();
  }

  /** The rows that the first few folds hold out, fold after fold. */
  public Snapshot heldOutByFirst(int folds) {
    return data.subset(IntStream.range(0, folds).flatMap(this::heldOut).toArray());
  }

  private Sampling.Split split(int fold) {
    int[] fitting = IntStream.range(0, foldOf.length).filter(row -> foldOf[row] != fold).toArray();
    return new Sampling.Split(data.subset(fitting), data.subset(heldOut(fold).toArray()));
  }

  private IntStream heldOut(int fold) {
    return IntStream.range(0, foldOf.length).filter(row -> foldOf[row] == fold);
  }
}
