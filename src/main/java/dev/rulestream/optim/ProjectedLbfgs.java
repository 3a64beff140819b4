package dev.rulestream.optim;

import java.util.Arrays;

/**
 * Minimises a smooth function in a box by two-metric projection: coordinates pressed against a
 * bound go to it, the others take a limited-memory BFGS step, and a line search follows the
 * projected path. It solves the problems of L-BFGS-B without that method's Cauchy point.
 *
 * <p>The residual is the largest entry of the projected gradient. The function is only evaluated
 * inside the box, and may be infinite away from the start.
 */
public final class ProjectedLbfgs {
  private static final double SUFFICIENT_DECREASE = 1e-4;
  private static final double SUFFICIENT_FLATTENING = 0.9;
  private static final double NEAR_BOUND = 1e-8;
  private static final double GROWTH = 4;
  private static final int MAX_TRIALS = 60;

  private final SmoothFunction function;
  private final Box box;
  private final Stopping stopping;
  private final CurvatureHistory history;
  private final Iterate current;
  private final Iterate trial;
  private final Iterate accepted;
  private final double[] direction;
  private final int[] free;

  private ProjectedLbfgs(SmoothFunction function, Box box, Stopping stopping) {
    this.function = function;
    this.box = box;
    this.stopping = stopping;
    history = new CurvatureHistory(box.size());
    current = new Iterate(box.size());
    trial = new Iterate(box.size());
    accepted = new Iterate(box.size());
    direction = new double[box.size()];
    free = new int[box.size()];
  }

  /** Minimises without bounds. */
  public static Minimum minimise(SmoothFunction function, double[] start, Stopping stopping) {
    return minimise(function, start, Box.unbounded(start.length), stopping);
  }

  /** Starts from a copy of {@code start} moved into the box; an earlier result is a warm start. */
  public static Minimum minimise(
      SmoothFunction function, double[] start, Box box, Stopping stopping) {
    if (start.length != box.size()) {
      throw new IllegalArgumentException(start.length + " values for a box of " + box.size());
    }
    return new ProjectedLbfgs(function, box, stopping).run(start);
  }

  private Minimum run(double[] start) {
    Arrays.setAll(current.point, i -> box.clamp(i, start[i]));
    current.evaluateAsStart(function);
    int iterations = 0;
    while (!stopping.reached(residual(), iterations)) {
      chooseDirection();
      if (searchLine()) {
        history.add(current, accepted);
        current.copyFrom(accepted);
        iterations++;
      } else if (history.isEmpty()) {
        break;
      } else {
        history.clear();
      }
    }
    return current.toMinimum(residual(), iterations, stopping);
  }

  private double residual() {
    double largest = 0;
    for (int i = 0; i < direction.length; i++) {
      if (roomDownhill(i) > 0) {
        largest = Math.max(largest, Math.abs(current.gradient[i]));
      }
    }
    return largest;
  }

  private double roomDownhill(int i) {
    return box.roomDownhill(i, current.point[i], current.gradient[i]);
  }

  /** Coordinates a hair from their bound count as bound, or they would jam the line search. */
  private void chooseDirection() {
    int count = 0;
    for (int i = 0; i < direction.length; i++) {
      double slope = current.gradient[i];
      double room = roomDownhill(i);
      if (room <= Math.min(NEAR_BOUND, Math.abs(slope))) {
        direction[i] = -2 * room * Math.signum(slope);
      } else {
        direction[i] = -slope;
        free[count++] = i;
      }
    }
    history.applyInverse(direction, free, count);
  }

  /** Lengthens the step while the slope stays steep, or shortens it until the value falls. */
  private boolean searchLine() {
    boolean found = false;
    boolean shortened = false;
    double step = 1;
    for (int trials = 0; trials < MAX_TRIALS && !stopping.budget().expired(); trials++) {
      for (int i = 0; i < direction.length; i++) {
        trial.point[i] = box.clamp(i, current.point[i] + step * direction[i]);
      }
      double slope = current.slopeAlong(current, trial);
      double rise =
          slope < 0 && trial.evaluate(function)
              ? trial.riseFrom(current)
              : Double.POSITIVE_INFINITY;
      if (rise <= SUFFICIENT_DECREASE * slope && (!found || trial.value < accepted.value)) {
        accepted.copyFrom(trial);
        found = true;
        if (shortened || trial.slopeAlong(current, trial) >= SUFFICIENT_FLATTENING * slope) {
          break;
        }
        step *= GROWTH;
      } else if (found) {
        break;
      } else {
        shortened = true;
        step *= shortening(slope, rise);
      }
    }
    return found;
  }

  /** The minimum of the parabola through what is known, kept away from both ends. */
  private static double shortening(double slope, double rise) {
    double fraction = -slope / (2 * (rise - slope));
    return fraction > 0.1 ? Math.min(fraction, 0.5) : 0.1;
  }
}
