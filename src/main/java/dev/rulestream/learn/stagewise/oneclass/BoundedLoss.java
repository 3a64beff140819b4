package dev.rulestream.learn.stagewise.oneclass;

import org.hipparchus.analysis.UnivariateFunction;
import org.hipparchus.analysis.solvers.BisectionSolver;
import org.hipparchus.util.FastMath;

/**
 * The bounded exponential loss ξ(1 − exp(−η exp(−u))), with ξ such that it is 1 at u = 0. It tends
 * to AdaBoost's loss as η falls to 0, and η must be below 1.
 */
record BoundedLoss(double eta) {
  private static final int MOST_EVALUATIONS = 200;

  /**
   * The vote α that minimises (1 − ε) loss(α) + ε loss(−α), for an error ε below a half.
   *
   * <p>The slope is 0 where α − η sinh α = ln((1 − ε) / ε) / 2. The left side peaks at arcosh(1 /
   * η), so a small error has no minimum and gets that vote. The root is bracketed, since the
   * paper's Newton steps can run away from it.
   */
  double vote(double error) {
    double greatest = FastMath.acosh(1 / eta);
    double halfLogOdds = Math.log((1 - error) / error) / 2;
    UnivariateFunction gap = vote -> vote - eta * Math.sinh(vote) - halfLogOdds;
    return gap.value(greatest) <= 0
        ? greatest
        : new BisectionSolver(1e-12).solve(MOST_EVALUATIONS, gap, 0, greatest);
  }

  /** The log of a row's weight at a margin, by equation 24. It falls again for hopeless rows. */
  double logWeight(double margin) {
    return -1.5 * eta * Math.exp(-margin) - margin;
  }
}
