package dev.rulestream.learn.corrective;

import dev.rulestream.data.Snapshot;
import dev.rulestream.learn.Training;
import dev.rulestream.model.Model;
import dev.rulestream.model.RuleSum;
import dev.rulestream.model.Weights;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** A regression problem whose target has mean 0 and standard deviation 1, and the way back. */
public final class Standardised {
  private final double mean;
  private final double deviation;
  private final Snapshot data;

  public Standardised(Snapshot raw) {
    mean = meanOf(raw, raw::target);
    double[] centred =
        IntStream.range(0, raw.rowCount()).mapToDouble(row -> raw.target(row) - mean).toArray();
    // Squares of the targets themselves could overflow.
    double widest = Arrays.stream(centred).map(Math::abs).max().orElseThrow();
    deviation = widest * Math.sqrt(meanOf(raw, row -> Math.pow(centred[row] / widest, 2)));
    data = raw.withTargets(Arrays.stream(centred).map(value -> value / deviation).toArray());
  }

  public Snapshot data() {
    return data;
  }

  /** The training with its rows and its previous model on the standard scale. */
  public Training translate(Training training) {
    Model previous = training.previous();
    RuleSum sum = training.previousSum().rescaled(1 / deviation, Weights.of(-mean / deviation));
    return training.withData(data).withPrevious(previous == null ? null : previous.withForm(sum));
  }

  public RuleSum restore(RuleSum standard) {
    return standard.rescaled(deviation, Weights.of(mean));
  }

  private static double meanOf(Snapshot data, IntToDoubleFunction value) {
    return IntStream.range(0, data.rowCount())
        .mapToDouble(row -> data.weight(row) / data.totalWeight() * value.applyAsDouble(row))
        .sum();
  }
}
