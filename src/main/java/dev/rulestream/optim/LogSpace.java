package dev.rulestream.optim;

/** Sums and ratios of exponentials that do not overflow. */
public final class LogSpace {
  private LogSpace() {}

  public static double sigmoid(double value) {
    return 1 / (1 + Math.exp(-value));
  }

  /** ln Σ e^value; negative infinity for no values. */
  public static double logSumExp(double[] values) {
    double largest = largest(values);
    if (Double.isInfinite(largest)) {
      return largest;
    }
    double sum = 0;
    for (double value : values) {
      sum += Math.exp(value - largest);
    }
    return largest + Math.log(sum);
  }

  /** Replaces the values by their softmax, and returns their {@link #logSumExp}. */
  public static double softmaxInPlace(double[] values) {
    double largest = largest(values);
    if (!Double.isFinite(largest)) {
      throw new IllegalArgumentException("no softmax exists when the largest value is " + largest);
    }
    double sum = 0;
    for (int i = 0; i < values.length; i++) {
      values[i] = Math.exp(values[i] - largest);
      sum += values[i];
    }
    for (int i = 0; i < values.length; i++) {
      values[i] /= sum;
    }
    return largest + Math.log(sum);
  }

  private static double largest(double[] values) {
    double largest = Double.NEGATIVE_INFINITY;
    for (double value : values) {
      largest = Math.max(largest, value);
    }
    return largest;
  }
}
