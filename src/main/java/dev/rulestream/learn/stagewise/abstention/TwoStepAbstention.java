package dev.rulestream.learn.stagewise.abstention;

import dev.rulestream.data.Sampling;
import dev.rulestream.data.Snapshot;
import dev.rulestream.learn.Calibration;
import dev.rulestream.learn.Fit;
import dev.rulestream.learn.OneVsRest;
import dev.rulestream.learn.Training;
import dev.rulestream.learn.stagewise.bregman.Bregman;
import dev.rulestream.model.Decision;
import dev.rulestream.model.Link;
import java.util.Arrays;

/**
 * TSB, the paper's baseline: AdaBoost on stumps, then the confidence threshold of the least
 * abstention loss on held-out rows.
 */
final class TwoStepAbstention {

  /** The rest of the time goes to calibration and the threshold. */
  private static final double BOOSTING_SHARE = 0.9;

  private TwoStepAbstention() {}

  static Fit fit(Training training, Sampling.Split split, double cost, int rounds) {
    Fit margins =
        OneVsRest.fit(
            training.withData(split.fitting()).withBudget(training.budget().share(BOOSTING_SHARE)),
            binary -> Bregman.adaBoost(binary, rounds));
    Fit classifier =
        Calibration.calibrate(
            margins, Calibration.scores(margins.form(), split.heldOut()), split.heldOut());
    double band =
        bestBand(Calibration.scores(classifier.form(), split.heldOut()), split.heldOut(), cost);

    return classifier.withDecision(Decision.LIKELIEST.withBand(Math.min(band, 0.5)));
  }

  /** The confidence below which abstaining on the rows costs least, measured as a band is. */
  static double bestBand(double[][] scores, Snapshot rows, double cost) {
    return RejectionCut.best(row -> confidence(scores[row]), scores, rows, cost);
  }

  /** Half the lead in probability of the likeliest class over the next. */
  private static double confidence(double[] scores) {
    double[] probabilities = scores.clone();
    Link.SOFTMAX.apply(probabilities);
    Arrays.sort(probabilities);
    return (probabilities[scores.length - 1] - probabilities[scores.length - 2]) / 2;
  }
}
