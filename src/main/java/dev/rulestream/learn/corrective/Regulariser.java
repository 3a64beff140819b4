package dev.rulestream.learn.corrective;

import dev.rulestream.optim.Simplex;
import java.util.Arrays;

/** Ω(w) = linear·Σw + (quadratic/2)·‖w‖² over 0 ≤ w ≤ bound, and with Σw = 1 if {@code simplex}. */
public record Regulariser(double linear, double quadratic, double bound, boolean simplex) {
  public static final Regulariser SIMPLEX = new Regulariser(0, 0, Double.POSITIVE_INFINITY, true);

  public static Regulariser l1(double strength) {
    return new Regulariser(strength, 0, Double.POSITIVE_INFINITY, false);
  }

  public static Regulariser l2(double strength) {
    return new Regulariser(0, strength, Double.POSITIVE_INFINITY, false);
  }

  public static Regulariser lInfinity(double bound) {
    return new Regulariser(0, 0, bound, false);
  }

  double value(double[] weights) {
    return Arrays.stream(weights).map(w -> w * (linear + quadratic * w / 2)).sum();
  }

  double slope(double weight) {
    return linear + quadratic * weight;
  }

  double clamp(double weight) {
    return Math.max(0, Math.min(bound, weight));
  }

  /**
   * How far the weights are from optimal, in units of an edge: the Frank-Wolfe gap on the simplex,
   * and otherwise the steepest slope that a weight is free to follow.
   */
  double residual(double[] weights, double[] gradient) {
    if (simplex) {
      return Simplex.of(weights.length).gap(weights, gradient);
    }
    double steepest = 0;
    for (int j = 0; j < weights.length; j++) {
      if (gradient[j] > 0 ? weights[j] > 0 : weights[j] < bound) {
        steepest = Math.max(steepest, Math.abs(gradient[j]));
      }
    }
    return steepest;
  }
}
