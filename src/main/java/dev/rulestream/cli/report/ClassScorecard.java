package dev.rulestream.cli.report;

import static dev.rulestream.cli.report.Figure.Unit.COUNT;
import static dev.rulestream.cli.report.Figure.Unit.SCORE;
import static dev.rulestream.cli.report.Figure.Unit.SHARE;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rulestream.data.Event;
import dev.rulestream.data.Numbers;
import dev.rulestream.model.Prediction;
import dev.rulestream.model.Words;
import dev.rulestream.online.metrics.Baselines;
import dev.rulestream.online.metrics.ClassificationMetrics;
import dev.rulestream.online.metrics.Confusion;
import dev.rulestream.online.metrics.Ranking;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The scorecard of a classification. */
final class ClassScorecard implements Scorecard {
  /** A confusion matrix of more classes does not fit on a screen. */
  private static final int MOST_CLASSES_SHOWN = 12;

  private final ClassificationMetrics metrics = new ClassificationMetrics();
  private final Confusion confusion = metrics.confusion();
  private final Baselines baselines = new Baselines();
  private final boolean inOrder;
  private final String namedPositive;
  private final int top;
  private final double abstentionCost;

  /**
   * @param inOrder whether events come in order, so that there is a latest label
   * @param positive the class to rank; if empty, the rarer of two
   * @param top the k of precision at k; if 0, the number of positive events
   */
  ClassScorecard(boolean inOrder, String positive, int top, double abstentionCost) {
    this.inOrder = inOrder;
    this.namedPositive = positive;
    this.top = top;
    this.abstentionCost = abstentionCost;
  }

  @Override
  public void test(Event event, @Nullable Prediction prediction) {
    if (event.label() != null) {
      metrics.add(
          event.label(),
          prediction == null ? null : prediction.label(),
          prediction == null ? Map.of() : prediction.probabilities());
      baselines.test(event.label());
    }
  }

  @Override
  public void learn(String label) {
    baselines.learn(label);
  }

  @Override
  public void forget() {
    baselines.forget();
  }

  @Override
  public List<Figure> quality() {
    Ranking ranking = metrics.ranking(positive());
    boolean abstains = metrics.abstained() > 0;
    return List.of(
        SHARE.of("accuracy", metrics.accuracy()),
        SCORE.of("kappa", confusion.kappa()),
        SCORE.of(
            "temporal_kappa",
            inOrder ? confusion.gainOver(baselines.noChangeAccuracy()) : Double.NaN),
        SCORE.of("log_loss", metrics.logLoss()),
        SCORE.of("auc", "AUC", metrics.auc()),
        SCORE.of("ks", "KS", ranking.ks()),
        SCORE.of("g_mean", "g-mean", confusion.gMean()),
        SHARE.of(
            "precision_at_k",
            "precision at " + COUNT.format(k()) + ", class " + Words.quote(positive()),
            ranking.precisionAt(k())),
        SHARE.of("coverage", metrics.coverage()).relevantIf(abstains),
        SHARE
            .of("answered_accuracy", "accuracy when answering", metrics.answeredAccuracy())
            .relevantIf(abstains),
        SCORE
            .of(
                "abstention_loss",
                "abstention loss at cost " + Numbers.exact(abstentionCost),
                metrics.abstentionLoss(abstentionCost))
            .relevantIf(abstains));
  }

  @Override
  public List<Figure> baselines() {
    return List.of(
        SHARE.of("majority_accuracy", baselines.majorityAccuracy()),
        SHARE.of(
            "no_change_accuracy",
            "no-change accuracy",
            inOrder ? baselines.noChangeAccuracy() : Double.NaN));
  }

  @Override
  public List<String> details() {
    List<String> classes = confusion.classes();
    if (classes.isEmpty()) {
      return List.of();
    }
    Table perClass = new Table(1).row().row("Class", "precision", "recall", "F1", "support");
    confusion
        .perClass()
        .forEach(
            figures ->
                perClass.row(
                    "  " + Words.quote(figures.label()), figuresOf(figures).map(Figure::text)));
    Table matrix =
        new Table(1).row().row("Actual \\ predicted", classes.stream().map(Words::quote));
    for (String actual : classes) {
      matrix.row(
          "  " + Words.quote(actual),
          classes.stream().map(predicted -> COUNT.format(confusion.count(actual, predicted))));
    }
    return classes.size() > MOST_CLASSES_SHOWN
        ? perClass.lines()
        : Stream.concat(perClass.lines().stream(), matrix.lines().stream()).toList();
  }

  @Override
  public void addDetails(ObjectNode json) {
    json.put("positive", positive().isEmpty() ? null : positive());
    json.put("k", positive().isEmpty() ? null : Long.valueOf(k()));
    json.put("abstained", metrics.abstained());
    json.put("abstention_cost", abstentionCost);
    ObjectNode perClass = json.putObject("classes");
    ObjectNode matrix = json.putObject("confusion");
    List<String> classes = confusion.classes();
    for (Confusion.ClassFigures figures : confusion.perClass()) {
      ObjectNode entry = perClass.putObject(figures.label());
      figuresOf(figures).forEach(figure -> figure.addTo(entry));
      ObjectNode row = matrix.putObject(figures.label());
      classes.forEach(predicted -> row.put(predicted, confusion.count(figures.label(), predicted)));
    }
  }

  private static Stream<Figure> figuresOf(Confusion.ClassFigures figures) {
    return Stream.of(
        SHARE.of("precision", figures.precision()),
        SHARE.of("recall", figures.recall()),
        SHARE.of("f1", figures.f1()),
        COUNT.of("support", figures.support()));
  }

  private String positive() {
    List<Confusion.ClassFigures> classes = confusion.perClass();
    if (!namedPositive.isEmpty() || classes.size() != 2) {
      return namedPositive;
    }
    return classes.get(classes.get(0).support() < classes.get(1).support() ? 0 : 1).label();
  }

  private long k() {
    return top > 0 ? top : metrics.ranking(positive()).positives();
  }
}
