package dev.rulestream.optim;

import java.util.Arrays;

/** A lower and an upper bound for each coordinate. Either may be infinite. */
public final class Box {
  private final double[] lower;
  private final double[] upper;

  private Box(double[] lower, double[] upper) {
    if (lower.length != upper.length) {
      throw new IllegalArgumentException(
          lower.length + " lower bounds but " + upper.length + " upper bounds");
    }
    for (int i = 0; i < lower.length; i++) {
      requireOrdered(lower[i], upper[i]);
    }
    this.lower = lower;
    this.upper = upper;
  }

  public static Box of(double[] lower, double[] upper) {
    return new Box(lower.clone(), upper.clone());
  }

  public static Box uniform(int size, double lower, double upper) {
    double[] lowers = new double[size];
    double[] uppers = new double[size];
    Arrays.fill(lowers, lower);
    Arrays.fill(uppers, upper);
    return new Box(lowers, uppers);
  }

  public static Box nonNegative(int size) {
    return uniform(size, 0, Double.POSITIVE_INFINITY);
  }

  static Box unbounded(int size) {
    return uniform(size, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
  }

  static void requireOrdered(double lower, double upper) {
    if (!(lower <= upper)) {
      throw new IllegalArgumentException("no value lies between " + lower + " and " + upper);
    }
  }

  int size() {
    return lower.length;
  }

  double clamp(int i, double value) {
    return Math.max(lower[i], Math.min(upper[i], value));
  }

  /** How far coordinate {@code i} can move from {@code value} against the sign of the slope. */
  double roomDownhill(int i, double value, double slope) {
    return slope > 0 ? value - lower[i] : upper[i] - value;
  }
}
