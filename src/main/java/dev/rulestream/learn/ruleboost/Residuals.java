package dev.rulestream.learn.ruleboost;

/**
 * Each row's slope and curvature for one output, in fixed point and packed in one long. A histogram
 * then takes one addition a cell, and its sums are exact. Slopes are as they would be after a step
 * of the intercept, so a rule gets no credit for what that can do.
 */
final class Residuals {
  private static final double RANGE = 1 << 30;

  final long[] packed;

  /** What one count of either half stands for. */
  final double unit;

  Residuals(double[] slopes, double[] curvatures) {
    double slope = 0;
    double curvature = Double.MIN_NORMAL * RANGE;
    double size = 0;
    for (int row = 0; row < slopes.length; row++) {
      slope += slopes[row];
      size += Math.abs(slopes[row]);
      curvature += curvatures[row];
    }
    double interceptStep = slope / curvature;
    unit = (size + Math.abs(slope) + curvature) / RANGE;
    double scale = 1 / unit;
    packed = new long[slopes.length];
    for (int row = 0; row < slopes.length; row++) {
      // The one extra count makes a bin with any row in it differ from an empty bin.
      packed[row] =
          ((long) (int) ((slopes[row] - interceptStep * curvatures[row]) * scale) << Integer.SIZE)
              + (int) (curvatures[row] * scale)
              + 1;
    }
  }

  static double slope(long sum) {
    return (int) (sum >> Integer.SIZE);
  }

  static double curvature(long sum) {
    return (int) sum;
  }
}
