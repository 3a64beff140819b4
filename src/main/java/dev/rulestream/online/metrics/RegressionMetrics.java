package dev.rulestream.online.metrics;

/** The errors of predicted values. A figure that is undefined is NaN. */
public final class RegressionMetrics {
  private long count;
  private double squaredErrors;
  private double absoluteErrors;
  private double mean;
  private double squaredDeviations;

  /** An event with no prediction, which is NaN, is left out. */
  public void add(double actual, double predicted) {
    if (Double.isNaN(predicted)) {
      return;
    }
    count++;
    squaredErrors += (actual - predicted) * (actual - predicted);
    absoluteErrors += Math.abs(actual - predicted);
    // Welford's update, which a large mean does not upset.
    double deviation = actual - mean;
    mean += deviation / count;
    squaredDeviations += deviation * (actual - mean);
  }

  public long count() {
    return count;
  }

  public double rmse() {
    return Math.sqrt(squaredErrors / count);
  }

  public double mae() {
    return absoluteErrors / count;
  }

  /** The share of the labels' variance that the predictions explain. */
  public double r2() {
    return squaredDeviations > 0 ? 1 - squaredErrors / squaredDeviations : Double.NaN;
  }
}
