package dev.rulestream.model;

import java.util.ArrayList;
import java.util.List;

/**
 * The rules of a sum that held on one event, with the weights that they had at that moment. It
 * serves weights that change too often to be compiled into a {@link Scorer} each time.
 */
public final class FiredRules implements Form.Activation {
  private final List<WeightedRule> rules;
  private final int[] fired;
  private final double[] weights;
  private final int outputs;

  /**
   * Takes ownership of the arrays.
   *
   * @param fired positions in the rules, where the position past the last is the intercept
   * @param weights for each of those in turn, one weight an output
   */
  public FiredRules(List<WeightedRule> rules, int[] fired, double[] weights) {
    this.rules = rules;
    this.fired = fired;
    this.weights = weights;
    this.outputs = weights.length / fired.length;
  }

  @Override
  public double[] scores() {
    double[] scores = new double[outputs];
    for (int start = 0; start < weights.length; start += outputs) {
      for (int k = 0; k < outputs; k++) {
        scores[k] += weights[start + k];
      }
    }
    return scores;
  }

  @Override
  public List<Reason> contributions(int toward, int against) {
    List<Reason> parts = new ArrayList<>();
    for (int i = 0; i < fired.length; i++) {
      double lead =
          weights[i * outputs + toward] - (against < 0 ? 0 : weights[i * outputs + against]);
      String text =
          fired[i] == rules.size()
              ? CompiledSum.INTERCEPT_REASON
              : rules.get(fired[i]).rule().describe();
      parts.add(new Reason(text, lead));
    }
    return parts;
  }
}
