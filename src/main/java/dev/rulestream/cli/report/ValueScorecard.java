package dev.rulestream.cli.report;

import static dev.rulestream.cli.report.Figure.Unit.AMOUNT;
import static dev.rulestream.cli.report.Figure.Unit.SCORE;

import dev.rulestream.data.Event;
import dev.rulestream.data.Targets;
import dev.rulestream.model.Prediction;
import dev.rulestream.online.metrics.RegressionMetrics;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The scorecard of a regression. */
final class ValueScorecard implements Scorecard {
  private final boolean inOrder;
  private final RegressionMetrics model = new RegressionMetrics();
  private final RegressionMetrics byMean = new RegressionMetrics();
  private final RegressionMetrics byLatest = new RegressionMetrics();
  private double sum;
  private long count;
  private double latest = Double.NaN;

  /** Only events in order have a latest label. */
  ValueScorecard(boolean inOrder) {
    this.inOrder = inOrder;
  }

  @Override
  public void test(Event event, @Nullable Prediction prediction) {
    if (event.label() != null && prediction != null) {
      double actual = Targets.target(event.label());
      model.add(actual, prediction.value());
      byMean.add(actual, sum / count);
      byLatest.add(actual, inOrder ? latest : Double.NaN);
    }
  }

  @Override
  public void learn(String label) {
    latest = Targets.target(label);
    sum += latest;
    count++;
  }

  @Override
  public void forget() {
    sum = 0;
    count = 0;
    latest = Double.NaN;
  }

  @Override
  public List<Figure> quality() {
    return List.of(
        AMOUNT.of("rmse", "RMSE", model.rmse()),
        AMOUNT.of("mae", "MAE", model.mae()),
        SCORE.of("r2", "R²", model.r2()));
  }

  @Override
  public List<Figure> baselines() {
    return List.of(
        AMOUNT.of("mean_rmse", "RMSE of the mean", byMean.rmse()),
        AMOUNT.of("no_change_rmse", "RMSE of no change", byLatest.rmse()));
  }
}
