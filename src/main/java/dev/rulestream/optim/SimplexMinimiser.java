package dev.rulestream.optim;

import java.util.Arrays;
import org.hipparchus.util.MathArrays;

/**
 * Minimises a smooth convex function over a {@link Simplex} by accelerated projected gradient, with
 * backtracking, and a restart whenever momentum stops helping.
 *
 * <p>The residual is the Frank-Wolfe gap, which bounds the distance to the least value. The
 * function is only evaluated on the simplex, and unused entries of the result are exactly zero.
 */
public final class SimplexMinimiser {
  private static final int MAX_TRIALS = 80;
  private static final double GROWTH = 1.2;

  /** Caps step × slope, since the projection loses precision on points far from the simplex. */
  private static final double MAX_REACH = 1e3;

  private final SmoothFunction function;
  private final Simplex simplex;
  private final Stopping stopping;
  private final Iterate current;
  private final Iterate ahead;
  private final Iterate next;
  private double step = Double.MAX_VALUE;

  private SimplexMinimiser(SmoothFunction function, Simplex simplex, Stopping stopping) {
    this.function = function;
    this.simplex = simplex;
    this.stopping = stopping;
    current = new Iterate(simplex.size());
    ahead = new Iterate(simplex.size());
    next = new Iterate(simplex.size());
  }

  /** Starts from the projection of {@code start}; an earlier result is a warm start. */
  public static Minimum minimise(
      SmoothFunction function, double[] start, Simplex simplex, Stopping stopping) {
    double[] feasible = start.clone();
    simplex.project(feasible);
    return new SimplexMinimiser(function, simplex, stopping).run(feasible);
  }

  private Minimum run(double[] start) {
    System.arraycopy(start, 0, current.point, 0, start.length);
    current.evaluateAsStart(function);
    ahead.copyFrom(current);
    int iterations = 0;
    int streak = 0;
    while (!stopping.reached(gap(), iterations)) {
      iterations++;
      if (stepFromAhead() && next.riseFrom(current) < 0) {
        lookAhead(streak / (streak + 3.0));
        current.copyFrom(next);
        streak++;
      } else if (streak == 0) {
        break;
      } else {
        ahead.copyFrom(current);
        streak = 0;
      }
    }
    return current.toMinimum(gap(), iterations, stopping);
  }

  private double gap() {
    return simplex.gap(current.point, current.gradient);
  }

  /** Halves the step until the function lies under the quadratic model that the step implies. */
  private boolean stepFromAhead() {
    double steepest = Double.MIN_NORMAL;
    for (double slope : ahead.gradient) {
      steepest = Math.max(steepest, Math.abs(slope));
    }
    step = Math.min(step * GROWTH, MAX_REACH / steepest);
    for (int trials = 0; trials < MAX_TRIALS && !stopping.budget().expired(); trials++) {
      Arrays.setAll(next.point, i -> ahead.point[i] - step * ahead.gradient[i]);
      simplex.project(next.point);
      double distance = MathArrays.distance(ahead.point, next.point);
      double model = ahead.slopeAlong(ahead, next) + distance * distance / (2 * step);
      if (evaluateCentred(next) && next.riseFrom(ahead) <= model) {
        return true;
      }
      step /= 2;
    }
    return false;
  }

  private void lookAhead(double momentum) {
    if (momentum > 0) {
      Arrays.setAll(
          ahead.point, i -> next.point[i] + momentum * (next.point[i] - current.point[i]));
      simplex.project(ahead.point);
      if (evaluateCentred(ahead)) {
        return;
      }
    }
    ahead.copyFrom(next);
  }

  /**
   * A constant added to the gradient changes nothing on the simplex, but multiplies the rounding in
   * the sum of a point, which would swamp the slopes near the optimum.
   */
  private boolean evaluateCentred(Iterate iterate) {
    boolean finite = iterate.evaluate(function);
    double level = simplex.interiorMean(iterate.point, iterate.gradient);
    Arrays.setAll(iterate.gradient, i -> iterate.gradient[i] - level);
    return finite;
  }
}
