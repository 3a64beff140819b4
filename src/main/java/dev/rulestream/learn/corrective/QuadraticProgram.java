package dev.rulestream.learn.corrective;

import dev.rulestream.optim.Budget;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Minimises gᵀ(w − w₀) + ½(w − w₀)ᵀH(w − w₀) over a regulariser's box or simplex, by the primal
 * active-set method. Weights that end at a bound are exactly there.
 */
final class QuadraticProgram {
  private static final int PIVOTS_PER_WEIGHT = 10;

  private final double[][] hessian;
  private final double[] gradient;
  private final double[] weights;
  private final Regulariser region;
  private final FreeCholesky free;

  /** H must be positive definite, and w₀ feasible. */
  QuadraticProgram(double[][] hessian, double[] gradient, double[] start, Regulariser region) {
    this.hessian = hessian;
    this.gradient = gradient.clone();
    this.weights = start.clone();
    this.region = region;
    // Adding c·11ᵀ changes nothing on the simplex, and keeps a column and its opposite apart.
    double lift =
        region.simplex()
            ? IntStream.range(0, start.length).mapToDouble(j -> hessian[j][j]).max().orElse(0)
            : 0;
    free = new FreeCholesky(start.length, (j, k) -> hessian[j][k] + lift);
    IntStream.range(0, start.length)
        .filter(j -> start[j] > 0 && start[j] < region.bound())
        .forEach(free::add);
  }

  /** Ends when no weight at a bound has a slope beyond the tolerance. */
  double[] minimise(double tolerance, Budget budget) {
    for (int pivot = 0; pivot < PIVOTS_PER_WEIGHT * weights.length && !budget.expired(); pivot++) {
      if (moveFreely(newtonStep())) {
        int entering = steepestAtBound(tolerance);
        if (entering < 0) {
          break;
        }
        free.add(entering);
      }
    }
    return weights;
  }

  private double[] newtonStep() {
    double level = level();
    double[] step = free.solve(j -> level - gradient[j]);
    if (region.simplex()) {
      double[] balance = free.solve(j -> 1);
      double multiplier = Arrays.stream(step).sum() / Arrays.stream(balance).sum();
      Arrays.setAll(step, i -> step[i] - multiplier * balance[i]);
    }
    return step;
  }

  /** Takes the step and returns true, or stops where a weight meets a bound and fixes it there. */
  private boolean moveFreely(double[] step) {
    double length = 1;
    int blocked = -1;
    for (int i = 0; i < step.length; i++) {
      double room =
          step[i] < 0 ? weights[free.member(i)] : region.bound() - weights[free.member(i)];
      if (room < length * Math.abs(step[i])) {
        length = room / Math.abs(step[i]);
        blocked = i;
      }
    }
    for (int i = 0; i < step.length; i++) {
      int j = free.member(i);
      weights[j] = region.clamp(weights[j] + length * step[i]);
      for (int k = 0; k < gradient.length; k++) {
        gradient[k] += hessian[j][k] * length * step[i];
      }
    }
    if (blocked >= 0) {
      weights[free.member(blocked)] = step[blocked] < 0 ? 0 : region.bound();
      free.remove(blocked);
    }
    return blocked < 0;
  }

  private int steepestAtBound(double tolerance) {
    double level = level();
    int steepest = -1;
    double most = tolerance;
    for (int j = 0; j < weights.length; j++) {
      double gain = weights[j] == 0 ? level - gradient[j] : gradient[j] - level;
      if (gain > most && !free.contains(j)) {
        most = gain;
        steepest = j;
      }
    }
    return steepest;
  }

  /** The slope that all free weights share at their optimum. */
  private double level() {
    return region.simplex()
        ? IntStream.range(0, free.size())
            .mapToDouble(i -> gradient[free.member(i)])
            .average()
            .orElse(0)
        : 0;
  }
}
