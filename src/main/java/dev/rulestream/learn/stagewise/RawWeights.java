package dev.rulestream.learn.stagewise;

import dev.rulestream.learn.Calibration;
import dev.rulestream.learn.Training;
import dev.rulestream.model.Model;
import dev.rulestream.model.RuleSum;
import dev.rulestream.model.Weights;

/** Gets back the weights that a booster found from a model that was calibrated since. */
public final class RawWeights {
  private RawWeights() {}

  /** The previous sum without its calibration's scale; empty on a cold start. */
  public static RuleSum previousSum(Training training) {
    Model previous = training.previous();
    String scale =
        previous == null ? "1" : previous.diagnostics().getOrDefault(Calibration.SCALE, "1");
    return training
        .previousSum()
        .rescaled(1 / Double.parseDouble(scale), Weights.zeros(training.data().classCount()));
  }
}
