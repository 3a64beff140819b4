package dev.rulestream.optim;

import java.util.Arrays;

/** A reusable point with the value and gradient of a function there. */
final class Iterate {
  /** Values closer than this, relatively, may differ by rounding alone. */
  private static final double ROUNDING = 1e-12;

  final double[] point;
  final double[] gradient;
  double value;

  Iterate(int size) {
    point = new double[size];
    gradient = new double[size];
  }

  /** Returns whether the value and the gradient are finite. */
  boolean evaluate(SmoothFunction function) {
    Arrays.fill(gradient, 0);
    value = function.evaluate(point, gradient);
    boolean finite = Double.isFinite(value);
    for (double slope : gradient) {
      finite &= Double.isFinite(slope);
    }
    return finite;
  }

  void evaluateAsStart(SmoothFunction function) {
    if (!evaluate(function)) {
      throw new IllegalArgumentException("the value or gradient is not finite at the start");
    }
  }

  /** This gradient's product with the move between two points. */
  double slopeAlong(Iterate from, Iterate to) {
    double slope = 0;
    for (int i = 0; i < point.length; i++) {
      slope += gradient[i] * (to.point[i] - from.point[i]);
    }
    return slope;
  }

  /** The rise from {@code from}, taken from the slopes once the values are too close to tell. */
  double riseFrom(Iterate from) {
    double rise = value - from.value;
    return Math.abs(rise) > ROUNDING * Math.abs(value)
        ? rise
        : (from.slopeAlong(from, this) + slopeAlong(from, this)) / 2;
  }

  void copyFrom(Iterate other) {
    System.arraycopy(other.point, 0, point, 0, point.length);
    System.arraycopy(other.gradient, 0, gradient, 0, gradient.length);
    value = other.value;
  }

  Minimum toMinimum(double residual, int iterations, Stopping stopping) {
    return new Minimum(point, value, residual, iterations, residual <= stopping.tolerance());
  }
}
