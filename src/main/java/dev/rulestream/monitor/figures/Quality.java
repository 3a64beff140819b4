package dev.rulestream.monitor.figures;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * How good the predictions were on the newest labels, each as it was made before its label was
 * known. A measure that does not apply is NaN.
 *
 * @param accuracy among the events on which the model did not abstain
 * @param coverage the share on which it did not abstain
 * @param abstentionLoss the mean cost, with 1 for a mistake and {@code abstentionCost} for no
 *     answer
 * @param baseline the accuracy of always naming the commonest class or, for regression, the root
 *     mean squared error of always naming the mean
 */
public record Quality(
    int labels,
    double accuracy,
    double logLoss,
    double coverage,
    double abstentionLoss,
    double abstentionCost,
    double mae,
    double rmse,
    double baseline,
    @Nullable RankingReport ranking,
    List<CalibrationBin> calibration,
    ConfusionTable confusion) {

  /**
   * Works out every measure.
   *
   * @param positive the class to rank and calibrate, or empty to take the rarer of two
   */
  static Quality of(List<Labelled> window, String positive, double abstentionCost) {
    Sums sums = new Sums();
    window.forEach(outcome -> sums.add(Sums.of(outcome)));
    List<Labelled> classified =
        window.stream().filter(outcome -> !outcome.answer().probabilities().isEmpty()).toList();
    Map<String, Long> classes =
        classified.stream()
            .collect(Collectors.groupingBy(Labelled::label, TreeMap::new, Collectors.counting()));
    String ranked = positive.isEmpty() ? rarerOfTwo(classes) : positive;
    return new Quality(
        window.size(),
        sums.accuracy(),
        sums.logLoss(),
        sums.coverage(),
        (sums.mistakes() + abstentionCost * (sums.judged - sums.decided)) / sums.judged,
        abstentionCost,
        sums.meanAbsoluteError(),
        sums.rootMeanSquaredError(),
        classified.isEmpty()
            ? spread(window)
            : Collections.max(classes.values()) / (double) classified.size(),
        ranked == null ? null : RankingReport.of(classified, ranked),
        CalibrationBin.of(classified, ranked),
        ConfusionTable.of(classified, classes));
  }

  private static @Nullable String rarerOfTwo(Map<String, Long> classes) {
    return classes.size() == 2
        ? Collections.min(classes.entrySet(), Map.Entry.comparingByValue()).getKey()
        : null;
  }

  private static double spread(List<Labelled> window) {
    double[] targets =
        window.stream()
            .filter(outcome -> Double.isFinite(outcome.answer().value()))
            .mapToDouble(Labelled::target)
            .filter(Double::isFinite)
            .toArray();
    double mean = Arrays.stream(targets).average().orElse(Double.NaN);
    return Math.sqrt(
        Arrays.stream(targets)
            .map(target -> (target - mean) * (target - mean))
            .average()
            .orElse(Double.NaN));
  }
}
