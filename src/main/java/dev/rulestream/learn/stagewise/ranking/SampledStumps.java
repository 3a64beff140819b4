package dev.rulestream.learn.stagewise.ranking;

import dev.rulestream.learn.Training;
import dev.rulestream.optim.Budget;
import dev.rulestream.settings.Setting;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;

/** ExactBoost's weak learner: the best stump on a sample of the rows and of the features. */
final class SampledStumps {
  /** How problem 8 is solved. */
  enum Search {
    BISECTION,
    EXACT
  }

  static final Setting<Search> SEARCH =
      Setting.choice(
          "search",
          Search.BISECTION,
          "How a stump is found: by greedy bisection (Algorithm 2), or exactly, which suits only small samples.");
  static final Setting<Double> ROW_SHARE =
      Setting.number(
          "row-share",
          0.2,
          0.001,
          1,
          "The share of each class that a round samples, or 20 rows if that is more.");
  static final Setting<Integer> SAMPLE_ROWS =
      Setting.integer(
          "sample-rows", 60, 1, 1_000, "The most rows of each class in a round's sample.");
  static final Setting<Double> FEATURE_SHARE =
      Setting.number(
          "feature-share",
          0.25,
          0.001,
          1,
          "The share of the features that a round tries, or 8 if that is more.");
  static final Setting<Integer> BITS =
      Setting.integer("bits", 5, 1, 50, "How often bisection halves its box (c).");

  private static final int LEAST_ROWS = 20;
  private static final int LEAST_AXES = 8;

  private final List<Axis> axes;
  private final RankLoss loss;
  private final double theta;
  private final Search search;
  private final double rowShare;
  private final int mostRows;
  private final int axesPerRound;
  private final int bits;
  private final SplittableRandom random;

  SampledStumps(Training training, RankLoss loss, double theta) {
    this.axes = Axis.all(training.data());
    this.loss = loss;
    this.theta = theta;
    this.search = training.get(SEARCH);
    this.rowShare = training.get(ROW_SHARE);
    this.mostRows = training.get(SAMPLE_ROWS);
    this.axesPerRound =
        Math.min(
            axes.size(), Math.max(LEAST_AXES, (int) (training.get(FEATURE_SHARE) * axes.size())));
    this.bits = training.get(BITS);
    this.random = training.random();
  }

  /** Empty if there is no feature, or no time. */
  Optional<StumpProblem.Stump> best(ExactBoostRun run, Budget budget) {
    RankedRows positives = sample(run.positives());
    RankedRows negatives = sample(run.negatives());
    double[] gaps =
        search == Search.EXACT ? StumpProblem.gaps(positives, negatives, theta) : new double[0];
    List<StumpProblem.Stump> found = new ArrayList<>();
    for (int i = 0; i < axesPerRound && !budget.expired(); i++) {
      Collections.swap(axes, i, random.nextInt(i, axes.size()));
      StumpProblem problem = new StumpProblem(axes.get(i), positives, negatives, loss, theta);
      found.add(
          search == Search.EXACT
              ? problem.branchAndBound(gaps, budget)
              : problem.bisect(bits, random));
    }
    return found.stream().min(Comparator.comparingDouble(StumpProblem.Stump::loss));
  }

  private RankedRows sample(RankedRows all) {
    return all.sample(
        Math.min(mostRows, Math.max(LEAST_ROWS, (int) (rowShare * all.size()))), random);
  }
}
