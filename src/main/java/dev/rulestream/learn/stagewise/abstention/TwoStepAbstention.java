package dev.rulestream.learn.stagewise.abstention;

import dev.rulestream.data.Sampling;
import dev.rulestream.data.Snapshot;
import dev.rulestream.learn.Calibration;
import dev.rulestream.learn.Fit;
import dev.rulestream.learn.OneVsRest;
import dev.rulestream.learn.Training;
import dev.rulestream.learn.stagewise.bregman.Bregman;
import dev.rulestream.model.Link;
import dev.rulestream.model.RuleSum;
import dev.rulestream.model.Weights;
import dev.rulestream.settings.Settings;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * TSB, the paper's baseline: AdaBoost on stumps, then the confidence threshold of the least
 * abstention loss on held-out rows.
 *
 * <p>A rejector is a rule sum, and a threshold on a sum of stumps is not one. So the rejector is
 * fitted to the threshold's own decisions on all rows, and a diagnostic says how well they agree.
 */
final class TwoStepAbstention {
  private static final Map<String, String> REJECTOR_SETTINGS =
      Map.of("loss", "exponential", "depth", "4", "rules", "100");

  private TwoStepAbstention() {}

  static Fit fit(Training training, Sampling.Split split, double cost, int rounds) {
    Snapshot data = training.data();
    Map<String, String> adaBoost =
        Map.of(
            "loss",
            "exponential",
            "update",
            "sequential",
            "depth",
            "1",
            "rules",
            Integer.toString(rounds));
    Fit margins =
        OneVsRest.fit(
            training.withData(split.fitting()).withBudget(training.budget().share(0.6)),
            binary -> boost(binary, adaBoost));
    Fit classifier =
        Calibration.calibrate(
            margins, Calibration.scores(margins.form(), split.heldOut()), split.heldOut());
    double band =
        bestBand(Calibration.scores(classifier.form(), split.heldOut()), split.heldOut(), cost);

    double[][] scores = Calibration.scores(classifier.form(), data);
    Snapshot decisions =
        data.withLabels(
            List.of("abstain", "answer"), row -> confidence(scores[row]) < band ? 0 : 1);
    RuleSum rejector = imitate(training.withData(decisions).withPrevious(null));
    return classifier
        .withRejector(rejector)
        .with("band", band)
        .with("agreement with the band", agreement(rejector, decisions));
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

  private static RuleSum imitate(Training decisions) {
    double[] weights = decisions.data().classWeights();
    if (weights[0] == 0 || weights[1] == 0) {
      return new RuleSum(Weights.of(weights[0] == 0 ? 1 : -1), List.of());
    }
    RuleSum sum = (RuleSum) boost(decisions, REJECTOR_SETTINGS).form();
    return RuleSum.builder(1).addAll(sum, both -> Weights.of(both.lead(1, 0))).build();
  }

  private static double agreement(RuleSum rejector, Snapshot decisions) {
    double[][] scores = Calibration.scores(rejector, decisions);
    return IntStream.range(0, scores.length)
            .filter(row -> (scores[row][0] > 0) == (decisions.label(row) == 1))
            .mapToDouble(decisions::weight)
            .sum()
        / decisions.totalWeight();
  }

  private static Fit boost(Training training, Map<String, String> settings) {
    Settings checked = Settings.of(new Bregman().info().settings(), settings);
    return Bregman.boost(
        new Training(
            training.data(), checked, training.previous(), training.budget(), training.seed()));
  }
}
