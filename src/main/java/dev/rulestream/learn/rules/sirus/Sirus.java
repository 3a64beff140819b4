package dev.rulestream.learn.rules.sirus;

import com.google.auto.service.AutoService;
import dev.rulestream.data.Numbers;
import dev.rulestream.data.Sampling;
import dev.rulestream.data.Snapshot;
import dev.rulestream.data.Task;
import dev.rulestream.learn.Fit;
import dev.rulestream.learn.Learner;
import dev.rulestream.learn.LearnerInfo;
import dev.rulestream.learn.Training;
import dev.rulestream.model.Link;
import dev.rulestream.model.Rule;
import dev.rulestream.model.RuleSum;
import dev.rulestream.model.Weights;
import dev.rulestream.optim.Budget;
import dev.rulestream.settings.Setting;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * SIRUS (Bénard, Biau, Da Veiga and Scornet, 2021). A random forest of shallow trees may cut only
 * at quantiles, so its trees share paths. The most frequent paths become rules, those that depend
 * linearly on earlier ones are dropped, and a non-negative ridge regression weighs the rest.
 *
 * <p>The paper is about regression. A class is fitted as a target of 0 and 1, each against the rest
 * if there are more than two, and the fitted values are clipped and scaled to probabilities. A warm
 * start keeps the old cuts where it can, and grows a new forest.
 */
@AutoService(Learner.class)
public final class Sirus implements Learner {
  /** How the rules are combined. */
  enum Aggregation {
    RIDGE,
    AVERAGE
  }

  static final Setting<Integer> RULES =
      Setting.integer(
          "rules",
          25,
          1,
          100,
          "The most rules to select, for each class if there are more than two. Some may get no weight.");
  static final Setting<Double> P0 =
      Setting.number("p0", 0, 0, 1, "A rule must occur in more than this share of the trees.");
  static final Setting<Integer> TUNE =
      Setting.integer(
          "tune",
          0,
          0,
          100,
          "If not 0, raise p0 to balance error and stability, by this many repeats of 10-fold cross-validation.");
  static final Setting<Integer> DEPTH =
      Setting.integer("depth", 2, 1, 3, "The most conditions in a rule.");
  static final Setting<Integer> QUANTILES =
      Setting.integer(
          "quantiles", 10, 2, 100, "Into how many parts of equal weight numbers may be cut (q).");
  static final Setting<Integer> MAX_TREES =
      Setting.integer(
          "max-trees",
          2_000,
          1,
          1_000_000,
          "The forest stops here even if its rules have not settled.");
  static final Setting<Double> ALPHA =
      Setting.number(
          "alpha",
          0.05,
          0,
          1,
          "The forest stops once a second one would be expected to change less than this share of the rules.");
  static final Setting<Aggregation> AGGREGATION =
      Setting.choice(
          "aggregation",
          Aggregation.RIDGE,
          "Weigh the rules by non-negative ridge regression, or equally.");

  /** Thousands of shallow trees gain little from more rows. The rules are weighed on all. */
  private static final int FOREST_ROWS = 10_000;

  /** The rest of the time goes to weighing the rules. */
  private static final double FOREST_SHARE = 0.8;

  @Override
  public LearnerInfo info() {
    return LearnerInfo.classifier(
            "sirus",
            "Keeps the short rules that a random forest finds most often: few rules, which change little between refreshes.",
            "Bénard, Biau, Da Veiga and Scornet, Interpretable Random Forests via Rule Extraction, 2021",
            List.of(RULES, P0, TUNE, DEPTH, QUANTILES, MAX_TREES, ALPHA, AGGREGATION))
        .forTasks(Task.CLASSIFICATION, Task.REGRESSION);
  }

  @Override
  public Fit fit(Training training) {
    Snapshot data = training.data();
    Run run = new Run(training);
    Fit fit =
        data.task() == Task.REGRESSION
            ? Fit.of(run.regress(rows -> rows, training.budget()), Link.IDENTITY)
            : Fit.of(classify(run, data.classCount(), training.budget()), Link.SHARES);
    return fit.with("trees", run.trees)
        .with("rows for the forest", run.indexed.rowCount())
        .with("p0", String.join(", ", run.thresholds))
        .with(
            Fit.STOPPED,
            run.cutShort
                ? Fit.OUT_OF_TIME
                : run.settled ? "the rules have settled" : "all trees grown");
  }

  private static RuleSum classify(Run run, int classes, Budget budget) {
    RuleSum.Builder sum = RuleSum.builder(classes);
    if (classes == 2) {
      return sum.add(Rule.ALWAYS, Weights.of(1, 0))
          .addAll(
              run.regress(indicator(1), budget), share -> Weights.of(-share.get(0), share.get(0)))
          .build();
    }
    for (int k = 0; k < classes; k++) {
      int one = k;
      sum.addAll(
          run.regress(indicator(one), budget.share(1.0 / (classes - k))),
          share -> Weights.single(classes, one, share.get(0)));
    }
    return sum.build();
  }

  private static UnaryOperator<Snapshot> indicator(int label) {
    return data ->
        data.withTargets(
            IntStream.range(0, data.rowCount())
                .mapToDouble(row -> data.label(row) == label ? 1 : 0)
                .toArray());
  }

  /** What the regressions of one training share, and what they have to report. */
  private static final class Run {
    final Training training;
    final QuantileGrid grid;
    final Snapshot indexed;
    final PathForest forest;
    final List<String> thresholds = new ArrayList<>();
    int trees;
    boolean settled = true;
    boolean cutShort;

    Run(Training training) {
      this.training = training;
      grid = new QuantileGrid(training.data(), training.get(QUANTILES), training.previousRules());
      indexed = grid.indexed(Sampling.byWeight(training.data(), FOREST_ROWS, training.seed()));
      forest =
          new PathForest(
              new InputSpace(indexed),
              training.get(DEPTH),
              training.get(RULES),
              training.get(MAX_TREES),
              training.get(ALPHA));
    }

    RuleSum regress(UnaryOperator<Snapshot> withTarget, Budget budget) {
      RuleAggregation aggregation =
          new RuleAggregation(
              withTarget.apply(training.data()),
              select(withTarget.apply(indexed), budget.share(FOREST_SHARE)),
              training.seed());
      return training.get(AGGREGATION) == Aggregation.RIDGE
          ? aggregation.ridge()
          : aggregation.average();
    }

    private List<Rule> select(Snapshot rows, Budget budget) {
      PathCounts counts = forest.grow(rows, training.seed(), budget);
      double tuned =
          new ThresholdTuning(forest, rows)
              .choose(
                  counts.thresholds(forest.rules()), training.get(TUNE), training.random(), budget);
      double p0 = Math.max(tuned, training.get(P0));
      thresholds.add(Numbers.rounded(p0));
      trees += counts.trees();
      settled &= counts.trees() < forest.maxTrees();
      cutShort |= budget.expired();
      return PathCounts.above(p0, counts.independent(forest.rules())).stream()
          .map(grid::restore)
          .toList();
    }
  }
}
