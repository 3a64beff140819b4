package dev.rulestream.learn.stagewise.abstention;

import dev.rulestream.optim.MarginLoss;

/**
 * A convex bound on one row's abstention loss. It joins Φ(r − yh), for an accepted mistake, and
 * c·Φ(−b·r), for a rejection, where b = 2·√((1 − c)/c) makes the exponential sum calibrated.
 */
record AbstentionSurrogate(double cost, Phi phi, Join join) {
  /** Φ(u): e^u, or log₂(1 + e^u). */
  enum Phi {
    EXPONENTIAL(MarginLoss.EXPONENTIAL, 1),
    LOGISTIC(MarginLoss.LOGISTIC, 1 / Math.log(2));

    private final MarginLoss loss;
    private final double scale;

    Phi(MarginLoss loss, double scale) {
      this.loss = loss;
      this.scale = scale;
    }

    double value(double u) {
      return scale * loss.value(-u);
    }

    double slope(double u) {
      return -scale * loss.derivative(-u);
    }
  }

  /** Equation 4 adds the two terms, and equation 3 takes the larger. */
  enum Join {
    SUM,
    MAX
  }

  double value(double margin, double r) {
    double mistake = phi.value(r - margin);
    double rejection = cost * phi.value(-b() * r);
    return join == Join.SUM ? mistake + rejection : Math.max(mistake, rejection);
  }

  /** How fast the first term rises with r − yh, where it counts. */
  double mistakeSlope(double margin, double r) {
    return join == Join.SUM || mistakeIsLarger(margin, r) ? phi.slope(r - margin) : 0;
  }

  /** How fast the second term falls with r, where it counts. */
  double rejectionSlope(double margin, double r) {
    return join == Join.SUM || !mistakeIsLarger(margin, r) ? cost * b() * phi.slope(-b() * r) : 0;
  }

  private boolean mistakeIsLarger(double margin, double r) {
    return phi.value(r - margin) >= cost * phi.value(-b() * r);
  }

  private double b() {
    return 2 * Math.sqrt((1 - cost) / cost);
  }
}
