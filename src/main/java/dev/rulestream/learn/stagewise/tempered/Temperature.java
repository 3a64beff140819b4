package dev.rulestream.learn.stagewise.tempered;

/** The paper's tempered functions. At t = 1 each is its limit, the ordinary function. */
record Temperature(double t) {
  /** Nearer to 1 than this, the limit is more exact than the formula. */
  private static final double NEAR_ONE = 1e-7;

  boolean isOrdinary() {
    return Math.abs(1 - t) < NEAR_ONE;
  }

  /** Where a clipped model holds its running sum. */
  double bound() {
    return 1 / Math.abs(1 - t);
  }

  /** exp_t(log_t(weight) + step), which is infinite past the pole that t > 1 has. */
  double moved(double weight, double step) {
    if (isOrdinary()) {
      return Math.max(Double.MIN_NORMAL, weight * Math.exp(step));
    }
    double base = Math.pow(weight, 1 - t) + (1 - t) * step;
    if (base <= 0) {
      return t < 1 ? 0 : Double.POSITIVE_INFINITY;
    }
    // Underflow must not pass for a weight that was switched off.
    return Math.max(Double.MIN_NORMAL, Math.pow(base, 1 / (1 - t)));
  }

  /** Half of some log-odds, squashed to within the bound: the form of both steps and leaves. */
  double damped(double halfLogOdds) {
    return isOrdinary() ? halfLogOdds : Math.tanh((1 - t) * halfLogOdds) / (1 - t);
  }

  /**
   * A leaf's weight times its Bayes risk 2p(1 − p) / M(p, 1 − p), where M is the power mean of
   * order 1 − t. That is Gini impurity at t = 0 and Matusita's at t = 1.
   */
  double risk(double negative, double positive) {
    double less = Math.min(negative, positive);
    double more = Math.max(negative, positive);
    if (less <= 0) {
      return 0;
    }
    return isOrdinary()
        ? 2 * Math.sqrt(less * more)
        : 2 * less / Math.pow((1 + Math.pow(less / more, 1 - t)) / 2, 1 / (1 - t));
  }
}
