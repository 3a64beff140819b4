package dev.rulestream.learn.rules;

import dev.rulestream.data.Snapshot;
import java.util.Arrays;
import java.util.List;

/** The two-class problems that the binary rule learners work on. */
public final class Sides {
  private Sides() {}

  /** One class as class 1 against the rest as class 0, with row weights that average 1. */
  public static Snapshot of(Snapshot data, int positive) {
    double mean = data.totalWeight() / data.rowCount();
    return data.withLabels(List.of("rest", "one"), row -> data.label(row) == positive ? 1 : 0)
        .withWeights(Arrays.stream(data.weights()).map(weight -> weight / mean).toArray());
  }
}
