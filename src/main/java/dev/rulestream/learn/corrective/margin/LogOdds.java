package dev.rulestream.learn.corrective.margin;

import dev.rulestream.data.Sampling;
import dev.rulestream.data.Snapshot;
import dev.rulestream.learn.Calibration;
import dev.rulestream.model.RuleSum;
import dev.rulestream.model.Weights;
import java.util.Arrays;

/** Turns a two-class score whose origin and scale mean nothing into log-odds on its own rows. */
final class LogOdds {
  /** Enough for two numbers, and it bounds the work that follows a spent budget. */
  private static final int MOST_ROWS = 10_000;

  private LogOdds() {}

  static RuleSum of(RuleSum margin, Snapshot data, long seed) {
    Snapshot sample = Sampling.byWeight(data, MOST_ROWS, seed);
    Snapshot rows = Arrays.stream(sample.classWeights()).allMatch(w -> w > 0) ? sample : data;
    double[][] scores = Calibration.scores(margin, rows);
    // Platt's offsets shrink toward zero, so zero must first become a sensible boundary.
    Weights shift = Weights.binary(-boundary(scores, rows));
    Arrays.stream(scores).forEach(shift::addTo);
    Calibration.Platt platt = Calibration.platt(scores, rows);
    return margin.rescaled(1, shift).rescaled(platt.scale(), platt.offsets());
  }

  /** Where two normal classes of one variance are equally likely. */
  private static double boundary(double[][] scores, Snapshot rows) {
    double[] weights = rows.classWeights();
    double[] means = new double[2];
    double meanSquare = 0;
    for (int row = 0; row < scores.length; row++) {
      double lead = scores[row][1] - scores[row][0];
      means[rows.label(row)] += rows.weight(row) / weights[rows.label(row)] * lead;
      meanSquare += rows.weight(row) / rows.totalWeight() * lead * lead;
    }
    double variance =
        meanSquare
            - (weights[0] * means[0] * means[0] + weights[1] * means[1] * means[1])
                / rows.totalWeight();
    double gap = means[1] - means[0];
    double priorOdds = Math.log(weights[1] / weights[0]);
    // With no gap to speak of, the prior alone decides and any distance will do.
    double distance = gap > 1e-6 ? Math.max(0, variance) / gap : 1;
    return (means[0] + means[1]) / 2 - distance * priorOdds;
  }
}
