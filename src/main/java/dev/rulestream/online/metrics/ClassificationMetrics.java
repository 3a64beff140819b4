package dev.rulestream.online.metrics;

import dev.rulestream.data.Targets;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The quality of labels and probabilities. Every event counts once, whatever its weight. One that
 * got no label, from an abstention or for want of a model, is wrong in the accuracy. A figure that
 * is undefined is NaN.
 */
public final class ClassificationMetrics {
  /** Keeps the loss finite on a class that the model has not met yet. */
  private static final double LEAST_PROBABILITY = 1e-15;

  private final Confusion confusion = new Confusion();
  private final Map<String, Ranking> rankings = new TreeMap<>();
  private long scored;
  private long abstained;
  private double lossSum;

  /**
   * Counts one labelled event.
   *
   * @param predicted null if the model abstained or there was none
   * @param probabilities empty if there was no model
   */
  public void add(String actual, @Nullable String predicted, Map<String, Double> probabilities) {
    confusion.add(actual, predicted);
    if (probabilities.isEmpty()) {
      return;
    }
    track(actual);
    probabilities.keySet().forEach(this::track);
    rankings.forEach(
        (label, ranking) ->
            ranking.add(probabilities.getOrDefault(label, 0.0), label.equals(actual)));
    lossSum += logLoss(probabilities.getOrDefault(actual, 0.0));
    abstained += predicted == null ? 1 : 0;
    scored++;
  }

  /** The loss, in nats, of having given the true class this probability. */
  public static double logLoss(double probability) {
    return 0 - Math.log(Math.max(probability, LEAST_PROBABILITY));
  }

  /** The mean over the events that a model scored. */
  public double logLoss() {
    return lossSum / scored;
  }

  public Confusion confusion() {
    return confusion;
  }

  public double accuracy() {
    return confusion.accuracy();
  }

  /** The plain mean of each class's AUC against the rest, over the events that a model scored. */
  public double auc() {
    return rankings.values().stream()
        .mapToDouble(Ranking::auc)
        .filter(Double::isFinite)
        .average()
        .orElse(Double.NaN);
  }

  /** How the probability of one class ranks that class against the rest. */
  public Ranking ranking(String positive) {
    return rankings.getOrDefault(positive, new Ranking());
  }

  public long abstained() {
    return abstained;
  }

  /** The share of events that were given a label. */
  public double coverage() {
    return (double) confusion.answered() / confusion.total();
  }

  /** The accuracy among the events that were given a label. */
  public double answeredAccuracy() {
    return (double) confusion.right() / confusion.answered();
  }

  /** The mean cost, when a mistake costs 1 and an abstention the given amount. */
  public double abstentionLoss(double cost) {
    return (confusion.total() - confusion.right() - abstained + cost * abstained)
        / confusion.total();
  }

  private void track(String label) {
    if (rankings.size() < Targets.MAX_CLASSES && !rankings.containsKey(label)) {
      Ranking ranking = new Ranking();
      // No earlier event had this class, or gave it any probability.
      ranking.add(0, 0, scored);
      rankings.put(label, ranking);
    }
  }
}
