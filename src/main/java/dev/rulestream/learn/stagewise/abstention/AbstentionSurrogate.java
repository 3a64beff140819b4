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

  /**
   * Coordinate descent stalls at the first kink of a true maximum, where it still rejects every
   * row. The norm of this power has no kink, and is at most 9% larger.
   */
  private static final double MAX_NORM = 8;

  double value(double margin, double r) {
    double mistake = mistake(margin, r);
    double rejection = rejection(r);
    if (join == Join.SUM) {
      return mistake + rejection;
    }
    double larger = Math.max(Double.MIN_NORMAL, Math.max(mistake, rejection));
    return larger
        * Math.pow(1 + Math.pow(Math.min(mistake, rejection) / larger, MAX_NORM), 1 / MAX_NORM);
  }

  /** How fast the value rises with r − yh through the first term. */
  double mistakeSlope(double margin, double r) {
    double slope = phi.slope(r - margin);
    return join == Join.SUM ? slope : slope * normSlope(mistake(margin, r), margin, r);
  }

  /** How fast the value falls with r through the second term. */
  double rejectionSlope(double margin, double r) {
    double slope = cost * b() * phi.slope(-b() * r);
    return join == Join.SUM ? slope : slope * normSlope(rejection(r), margin, r);
  }

  /** The norm's derivative in one term: near 1 for the larger, and near 0 for the other. */
  private double normSlope(double term, double margin, double r) {
    return Math.pow(term / value(margin, r), MAX_NORM - 1);
  }

  private double mistake(double margin, double r) {
    return phi.value(r - margin);
  }

  private double rejection(double r) {
    return cost * phi.value(-b() * r);
  }

  private double b() {
    return 2 * Math.sqrt((1 - cost) / cost);
  }
}
