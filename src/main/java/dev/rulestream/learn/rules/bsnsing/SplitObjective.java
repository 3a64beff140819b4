package dev.rulestream.learn.rules.bsnsing;

/**
 * What a clause costs, from the negatives that it takes in and the positives that it leaves out.
 */
enum SplitObjective {
  /** OPT-G, equation (13): the children's Gini impurities, weighted by their squared shares. */
  GINI,
  /** OPT-E, equation (12), which weighs the two classes equally. */
  BALANCED_ERROR,
  ERROR;

  /** The weight of a node's classes, and of the rows that a clause puts on the wrong side. */
  record Confusion(
      double positives, double negatives, double falsePositives, double falseNegatives) {
    double truePositives() {
      return positives - falseNegatives;
    }

    double trueNegatives() {
      return negatives - falsePositives;
    }
  }

  double value(Confusion c) {
    return switch (this) {
      case GINI -> c.truePositives() * c.falsePositives() + c.trueNegatives() * c.falseNegatives();
      case BALANCED_ERROR ->
          c.positives() * c.falsePositives() + c.negatives() * c.falseNegatives();
      case ERROR -> c.falsePositives() + c.falseNegatives();
    };
  }

  /**
   * No clause with more questions costs less. They only raise FP and lower FN, and each objective
   * is linear in either, so its least is at a corner. This is never below Proposition 1's bound.
   */
  double bound(Confusion c) {
    double everyPositive =
        value(new Confusion(c.positives(), c.negatives(), c.falsePositives(), 0));
    double everyNegative =
        value(new Confusion(c.positives(), c.negatives(), c.negatives(), c.falseNegatives()));
    return Math.min(value(c), Math.min(everyPositive, everyNegative));
  }
}
