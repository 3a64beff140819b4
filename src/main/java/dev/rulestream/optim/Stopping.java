package dev.rulestream.optim;

/** A minimiser stops at the first of these. The tolerance is absolute: prefer a mean to a sum. */
public record Stopping(double tolerance, int maxIterations, Budget budget) {
  public Stopping {
    if (!(tolerance >= 0) || maxIterations < 0) {
      throw new IllegalArgumentException(
          "tolerance and iterations must be at least 0: " + tolerance + ", " + maxIterations);
    }
  }

  boolean reached(double residual, int iterations) {
    return residual <= tolerance || iterations >= maxIterations || budget.expired();
  }
}
