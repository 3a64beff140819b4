package dev.rulestream.learn.stagewise.ranking;

import dev.rulestream.learn.stagewise.BinTables;

/** One run of ExactBoost's Algorithm 1: a score in [0, 1], and the rows ranked by it. */
final class ExactBoostRun {
  private final RankLoss loss;
  private final double theta;
  private final BinTables score = new BinTables();
  private RankedRows positives;
  private RankedRows negatives;

  /** The rankings must be by the starting score S₀, and neither may be empty. */
  ExactBoostRun(
      BinTables start, RankedRows positives, RankedRows negatives, RankLoss loss, double theta) {
    this.loss = loss;
    this.theta = theta;
    this.positives = positives;
    this.negatives = negatives;
    score.add(start, 1);
    scaleToUnit();
  }

  BinTables score() {
    return score;
  }

  RankedRows positives() {
    return positives;
  }

  RankedRows negatives() {
    return negatives;
  }

  /** Adds the stump, unless that raises the margin loss on all rows. */
  boolean offer(StumpProblem.Stump stump) {
    RankedRows newPositives = plus(positives, stump);
    RankedRows newNegatives = plus(negatives, stump);
    if (stump.a() == stump.b()
        || marginLoss(newPositives, newNegatives) > marginLoss(positives, negatives)) {
      return false;
    }
    positives = newPositives;
    negatives = newNegatives;
    Axis axis = stump.axis();
    score.add(axis.column, bin -> axis.level(bin) <= stump.cut() ? stump.a() : stump.b());
    scaleToUnit();
    return true;
  }

  private double marginLoss(RankedRows somePositives, RankedRows someNegatives) {
    return loss.of(somePositives.rescaled(1, -theta), someNegatives);
  }

  private static RankedRows plus(RankedRows ranking, StumpProblem.Stump stump) {
    return ranking.plusStump(stump.axis().levels(ranking), stump.cut(), stump.a(), stump.b());
  }

  /** The scaling goes into the tables, so an event's score never depends on its batch. */
  private void scaleToUnit() {
    double lowest = Math.min(positives.scores[0], negatives.scores[0]);
    double range =
        Math.max(positives.scores[positives.size() - 1], negatives.scores[negatives.size() - 1])
            - lowest;
    double scale = range > 1e-12 ? 1 / range : 1;
    positives = positives.rescaled(scale, -lowest * scale);
    negatives = negatives.rescaled(scale, -lowest * scale);
    score.rescale(scale, -lowest * scale);
  }
}
