package dev.rulestream.learn.stagewise.ranking;

import dev.rulestream.data.Snapshot;

/**
 * One minus a measure of how well positives outrank negatives. A tie counts against the positive,
 * so a constant score is the worst, and raising a positive or lowering a negative never hurts.
 *
 * @param topShare k, as a share of all weight
 */
record RankLoss(Measure measure, double topShare) {
  /** Equations 1 to 3. */
  enum Measure {
    AUC,
    KS,
    PRECISION_AT_K
  }

  /** The loss of a score for each row of two classes. */
  double of(Snapshot data, int positive, double[] scores) {
    return of(RankedRows.of(data, positive, scores), RankedRows.of(data, 1 - positive, scores));
  }

  double of(RankedRows positives, RankedRows negatives) {
    double achieved = 0;
    double negativesBelow = 0;
    double positivesBelow = 0;
    int passed = 0;
    for (int i = 0; i < positives.size(); i++) {
      while (passed < negatives.size() && negatives.scores[passed] < positives.scores[i]) {
        negativesBelow += negatives.weights[passed++];
      }
      double weight = positives.weights[i];
      achieved =
          switch (measure) {
            case AUC -> achieved + weight * negativesBelow;
            case KS ->
                Math.max(
                    achieved,
                    negativesBelow / negatives.totalWeight
                        - positivesBelow / positives.totalWeight);
            case PRECISION_AT_K -> {
              double above = 1 - negativesBelow - positivesBelow - weight;
              yield achieved + Math.max(0, Math.min(weight, topShare - above)) / topShare;
            }
          };
      positivesBelow += weight;
    }
    return 1
        - (measure == Measure.AUC
            ? achieved / (positives.totalWeight * negatives.totalWeight)
            : achieved);
  }
}
