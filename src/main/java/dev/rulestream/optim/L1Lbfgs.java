package dev.rulestream.optim;

import java.util.Arrays;

/**
 * Minimises f(w) + Σ penalty_j |w_j|, by writing w as the difference of two non-negative vectors
 * for {@link ProjectedLbfgs}. Weights that the penalty removes are exactly zero.
 */
public final class L1Lbfgs {
  private L1Lbfgs() {}

  /**
   * Returns w, and a value that includes the penalty.
   *
   * @param penalties one for each weight; 0 leaves a weight, such as an intercept, unpenalised
   */
  public static Minimum minimise(
      SmoothFunction function, double[] start, double[] penalties, Stopping stopping) {
    int size = start.length;
    if (penalties.length != size || !Arrays.stream(penalties).allMatch(penalty -> penalty >= 0)) {
      throw new IllegalArgumentException("each weight needs one penalty of at least 0");
    }
    double[] parts = new double[2 * size];
    for (int j = 0; j < size; j++) {
      parts[j] = Math.max(start[j], 0);
      parts[size + j] = Math.max(-start[j], 0);
    }
    Minimum split =
        ProjectedLbfgs.minimise(
            ofParts(function, penalties), parts, Box.nonNegative(2 * size), stopping);

    double[] weights = new double[size];
    double value = split.value();
    for (int j = 0; j < size; j++) {
      double positive = split.point()[j];
      double negative = split.point()[size + j];
      weights[j] = positive - negative;
      // After an early stop both parts may be positive, and their overlap was charged twice.
      value -= 2 * penalties[j] * Math.min(positive, negative);
    }
    return new Minimum(weights, value, split.residual(), split.iterations(), split.converged());
  }

  private static SmoothFunction ofParts(SmoothFunction function, double[] penalties) {
    int size = penalties.length;
    Iterate joined = new Iterate(size);
    return (parts, gradient) -> {
      Arrays.setAll(joined.point, j -> parts[j] - parts[size + j]);
      joined.evaluate(function);
      double value = joined.value;
      for (int j = 0; j < size; j++) {
        value += penalties[j] * (parts[j] + parts[size + j]);
        gradient[j] = penalties[j] + joined.gradient[j];
        gradient[size + j] = penalties[j] - joined.gradient[j];
      }
      return value;
    };
  }
}
