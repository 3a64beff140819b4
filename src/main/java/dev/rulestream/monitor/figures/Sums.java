package dev.rulestream.monitor.figures;

/** What happened in one stretch of time, or among some labels, as sums that can be added up. */
final class Sums {
  /** The least probability that the log loss charges for, as for a class the model never saw. */
  static final double LEAST_PROBABILITY = 1e-15;

  long events;
  long answers;
  long novel;
  long labels;
  double lag;
  long swaps;
  long drifts;
  long promotions;

  /** Labels whose event met a model. */
  long judged;

  /** Those of them on which the model did not abstain. */
  long decided;

  private long right;
  private double logLoss;
  private long errors;
  private double absoluteError;
  private double squaredError;

  void addPrediction(Answer answer) {
    events++;
    answers += answer.status() == Answer.Status.OK ? 1 : 0;
    novel += Answer.NOVEL.equals(answer.label()) ? 1 : 0;
  }

  /** The sums of one label. */
  static Sums of(Labelled outcome) {
    Sums sums = new Sums();
    Answer answer = outcome.answer();
    sums.labels = 1;
    sums.lag = (double) outcome.lag();
    if (!answer.probabilities().isEmpty()) {
      sums.judged = 1;
      sums.decided = answer.status() == Answer.Status.OK ? 1 : 0;
      sums.right = outcome.label().equals(answer.label()) ? 1 : 0;
      sums.logLoss = -Math.log(Math.max(LEAST_PROBABILITY, answer.probability(outcome.label())));
    } else if (Double.isFinite(answer.value())) {
      sums.addError(answer.value() - outcome.target());
    }
    return sums;
  }

  private void addError(double error) {
    if (!Double.isNaN(error)) {
      errors++;
      absoluteError += Math.abs(error);
      squaredError += error * error;
    }
  }

  void add(Sums other) {
    events += other.events;
    answers += other.answers;
    novel += other.novel;
    labels += other.labels;
    lag += other.lag;
    swaps += other.swaps;
    drifts += other.drifts;
    promotions += other.promotions;
    judged += other.judged;
    decided += other.decided;
    right += other.right;
    logLoss += other.logLoss;
    errors += other.errors;
    absoluteError += other.absoluteError;
    squaredError += other.squaredError;
  }

  long mistakes() {
    return decided - right;
  }

  // Each mean is NaN where there is nothing to average.

  double accuracy() {
    return right / (double) decided;
  }

  double logLoss() {
    return logLoss / judged;
  }

  double coverage() {
    return decided / (double) judged;
  }

  double meanAbsoluteError() {
    return absoluteError / errors;
  }

  double rootMeanSquaredError() {
    return Math.sqrt(squaredError / errors);
  }

  double noveltyRate() {
    return novel / (double) answers;
  }

  double meanLagSeconds() {
    return lag / labels / 1000;
  }
}
