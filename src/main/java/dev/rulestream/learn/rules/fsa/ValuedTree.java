package dev.rulestream.learn.rules.fsa;

import dev.rulestream.model.RuleSum;
import org.hipparchus.util.MathArrays;

/** A tree with fixed leaf values. As a member it has one coefficient, for its whole output. */
final class ValuedTree implements Member {
  private final Leaves leaves;

  /** Scaled to a mean square of 1, so that the coefficients of different trees compare. */
  private final double[] values;

  ValuedTree(Leaves leaves, double[] values) {
    this.leaves = leaves;
    double norm = Math.sqrt(leaves.relevance(values));
    this.values = MathArrays.scale(norm > 0 ? 1 / norm : 0, values);
  }

  Leaves leaves() {
    return leaves;
  }

  @Override
  public int width() {
    return 1;
  }

  @Override
  public void addOutput(double[] coefficients, double[] scores) {
    leaves.addOutput(MathArrays.scale(coefficients[0], values), scores);
  }

  @Override
  public double[] products(double[] byRow) {
    return new double[] {MathArrays.linearCombination(values, leaves.products(byRow))};
  }

  @Override
  public void addRules(double[] coefficients, RuleSum.Builder sum) {
    leaves.addRules(MathArrays.scale(coefficients[0], values), sum);
  }
}
