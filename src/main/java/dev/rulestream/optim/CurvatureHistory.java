package dev.rulestream.optim;

/** The last few moves and gradient changes, which stand for an inverse Hessian in L-BFGS. */
final class CurvatureHistory {
  private static final int CAPACITY = 10;
  private static final double MIN_COSINE = 1e-10;

  private final double[][] moves;
  private final double[][] changes;
  private final double[] inverseCurvatures = new double[CAPACITY];
  private final double[] projections = new double[CAPACITY];
  private int added;

  CurvatureHistory(int size) {
    moves = new double[CAPACITY][size];
    changes = new double[CAPACITY][size];
  }

  boolean isEmpty() {
    return added == 0;
  }

  void clear() {
    added = 0;
  }

  void add(Iterate from, Iterate to) {
    int slot = added++ % CAPACITY;
    for (int i = 0; i < from.point.length; i++) {
      moves[slot][i] = to.point[i] - from.point[i];
      changes[slot][i] = to.gradient[i] - from.gradient[i];
    }
  }

  /**
   * The two-loop recursion on the first {@code count} coordinates listed in {@code free}, in place.
   * Pairs without positive curvature there are skipped, which keeps the matrix positive definite.
   */
  void applyInverse(double[] vector, int[] free, int count) {
    int oldest = Math.max(0, added - CAPACITY);
    double scale = 0;
    for (int pair = added - 1; pair >= oldest; pair--) {
      int slot = pair % CAPACITY;
      double curvature = dot(moves[slot], changes[slot], free, count);
      double squaredChange = dot(changes[slot], changes[slot], free, count);
      double squaredMove = dot(moves[slot], moves[slot], free, count);
      boolean usable = curvature > MIN_COSINE * Math.sqrt(squaredChange * squaredMove);
      if (usable && scale == 0) {
        scale = curvature / squaredChange;
      }
      inverseCurvatures[slot] = usable ? 1 / curvature : 0;
      projections[slot] = inverseCurvatures[slot] * dot(moves[slot], vector, free, count);
      addMultiple(vector, -projections[slot], changes[slot], free, count);
    }
    if (scale == 0) {
      // Nothing is known of the curvature, so try a move of length 1.
      scale = 1 / Math.max(Math.sqrt(dot(vector, vector, free, count)), Double.MIN_NORMAL);
    }
    for (int k = 0; k < count; k++) {
      vector[free[k]] *= scale;
    }
    for (int pair = oldest; pair < added; pair++) {
      int slot = pair % CAPACITY;
      double correction = inverseCurvatures[slot] * dot(changes[slot], vector, free, count);
      addMultiple(vector, projections[slot] - correction, moves[slot], free, count);
    }
  }

  private static double dot(double[] left, double[] right, int[] free, int count) {
    double sum = 0;
    for (int k = 0; k < count; k++) {
      sum += left[free[k]] * right[free[k]];
    }
    return sum;
  }

  private static void addMultiple(
      double[] target, double factor, double[] source, int[] free, int count) {
    for (int k = 0; k < count; k++) {
      target[free[k]] += factor * source[free[k]];
    }
  }
}
