package dev.rulestream.optim;

/** A differentiable function of a vector. */
@FunctionalInterface
public interface SmoothFunction {
  /**
   * Returns the value at {@code point} and writes the gradient. The gradient arrives filled with
   * zeros, so terms can be added to it. Both arrays are reused: keep neither, and leave the point
   * as it is.
   */
  double evaluate(double[] point, double[] gradient);
}
