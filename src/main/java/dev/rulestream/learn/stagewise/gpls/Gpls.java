package dev.rulestream.learn.stagewise.gpls;

import com.google.auto.service.AutoService;
import dev.rulestream.data.Sampling;
import dev.rulestream.data.Snapshot;
import dev.rulestream.data.Task;
import dev.rulestream.learn.Calibration;
import dev.rulestream.learn.Fit;
import dev.rulestream.learn.Learner;
import dev.rulestream.learn.LearnerInfo;
import dev.rulestream.learn.OneVsRest;
import dev.rulestream.learn.Training;
import dev.rulestream.model.Link;
import dev.rulestream.model.Rule;
import dev.rulestream.model.RuleSum;
import dev.rulestream.model.Weights;
import dev.rulestream.search.graph.Patterns;
import dev.rulestream.settings.Setting;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.roaringbitmap.RoaringBitmap;

/**
 * gPLS: Saigo, Krämer and Tsuda, "Partial least squares regression for graph mining", 2008,
 * Algorithm 3. Each round mines the patterns that covary most with the residuals, and turns them
 * into one more orthogonal component of a least-squares fit. Classes are regressed on as ±1, one
 * against the rest.
 *
 * <p>A component is scaled to length 1 after it is made orthogonal: the paper's η is right only for
 * dense pre-weights. Of patterns that occur in the same rows only the smallest is kept, since the
 * others would use up the round's places and add nothing to the fit.
 */
@AutoService(Learner.class)
public final class Gpls implements Learner {
  /** Which patterns get a pre-weight in a round. */
  enum PreWeights {
    ALL,
    NEWEST
  }

  static final Setting<Integer> COMPONENTS =
      Setting.integer(
          "components", 12, 1, 1_000, "The most rounds, each of which adds one component (m).");
  static final Setting<Boolean> VALIDATE =
      Setting.flag("validate", true, "Keep only as many components as fit held-out rows best.");
  static final Setting<Integer> PATTERNS_PER_ROUND =
      Setting.integer(
          "patterns-per-round", 8, 1, 10_000, "The most patterns that a round mines (k).");
  static final Setting<Double> MIN_GAIN =
      Setting.number(
          "min-gain",
          0,
          0,
          1e12,
          "A mined pattern's product with the residuals must exceed this (ε).");
  static final Setting<PreWeights> PRE_WEIGHTS =
      Setting.choice(
          "pre-weights",
          PreWeights.ALL,
          "Whether a component uses all patterns so far (Algorithm 3) or only its round's (Algorithm 2).");

  /** The share of the variance below which the residuals are rounding errors. */
  private static final double EXPLAINED = 1e-20;

  private static final int HOLD_OUT_ONE_IN = 4;
  private static final int LEAST_ROWS_TO_VALIDATE = 40;

  /** The rest of the time goes to the fit on all rows. */
  private static final double TRIAL_SHARE = 0.5;

  @Override
  public LearnerInfo info() {
    return LearnerInfo.classifier(
            "gpls",
            "Partial least squares over mined subgraphs or conjunctions: for graph events, with no solver.",
            "Saigo, Krämer and Tsuda, Partial least squares regression for graph mining, 2008",
            Patterns.settings(COMPONENTS, VALIDATE, PATTERNS_PER_ROUND, MIN_GAIN, PRE_WEIGHTS))
        .forTasks(Task.CLASSIFICATION, Task.REGRESSION);
  }

  @Override
  public Fit fit(Training training) {
    return training.data().task() == Task.REGRESSION
        ? regress(training, patterns(training))
        : Calibration.fit(training, Gpls::classify);
  }

  private static Patterns patterns(Training training) {
    return new Patterns(training.data(), training.settings(), training.previousRules());
  }

  private static Fit classify(Training training) {
    Patterns patterns = patterns(training);
    return OneVsRest.fit(training, binary -> regress(binary, patterns));
  }

  private static Fit regress(Training training, Patterns patterns) {
    Snapshot data = training.data();
    boolean regression = data.task() == Task.REGRESSION;
    double[] targets = new double[data.rowCount()];
    Arrays.setAll(targets, row -> regression ? data.target(row) : data.sign(row));
    int components =
        training.get(VALIDATE) && targets.length >= LEAST_ROWS_TO_VALIDATE
            ? bestComponentCount(
                training.withBudget(training.budget().share(TRIAL_SHARE)), patterns, targets)
            : training.get(COMPONENTS);
    LatentComponents pls = new LatentComponents(targets, data.weights());
    List<Rule> rules = new ArrayList<>();
    String stopped = addComponents(training, patterns, components, pls, rules);

    DoubleFunction<Weights> votes = regression ? Weights::of : Weights::binary;
    RuleSum.Builder sum =
        RuleSum.builder(regression ? 1 : 2).add(Rule.ALWAYS, votes.apply(pls.mean()));
    double[] beta = pls.coefficients();
    for (int p = 0; p < beta.length; p++) {
      sum.addSigned(rules.get(p), votes.apply(beta[p]));
    }
    return Fit.of(sum.build(), regression ? Link.IDENTITY : Link.SOFTMAX)
        .with("components", pls.latentVectors().size())
        .stopped(training.budget(), stopped);
  }

  /**
   * Held-out rows stay in the trial with no weight, so that both fits share the mined subgraphs.
   */
  private static int bestComponentCount(Training training, Patterns patterns, double[] targets) {
    Snapshot data = training.data();
    int[] strata = new int[targets.length];
    Arrays.setAll(strata, row -> data.task() == Task.REGRESSION ? 0 : data.label(row));
    int[] folds = Sampling.stratifiedFolds(strata, HOLD_OUT_ONE_IN, training.seed());
    double[] fitting = new double[targets.length];
    double[] heldOut = new double[targets.length];
    for (int row = 0; row < targets.length; row++) {
      (folds[row] == HOLD_OUT_ONE_IN - 1 ? heldOut : fitting)[row] = data.weight(row);
    }
    LatentComponents trial = new LatentComponents(targets, fitting);
    addComponents(training, patterns, training.get(COMPONENTS), trial, new ArrayList<>());
    double[] errors = trial.errorAfterEachComponent(heldOut);
    int best = IntStream.range(0, errors.length).reduce(0, (a, b) -> errors[b] < errors[a] ? b : a);
    // A trial that was still gaining when it ended sets no limit.
    return best >= errors.length - 1 ? training.get(COMPONENTS) : best + 1;
  }

  /** Fills {@code rules} with the pattern of each column, and says why the rounds ended. */
  private static String addComponents(
      Training training,
      Patterns patterns,
      int components,
      LatentComponents pls,
      List<Rule> rules) {
    boolean all = training.get(PRE_WEIGHTS) == PreWeights.ALL;
    double variance = pls.squaredError();
    Map<RoaringBitmap, Integer> columnOfCover = new HashMap<>();
    for (int round = 0; round < components && !training.budget().expired(); round++) {
      Set<Integer> mined = new HashSet<>();
      for (Rule pattern : mine(training, patterns, pls.weightedResiduals())) {
        RoaringBitmap cover = patterns.cover(pattern);
        if (!columnOfCover.containsKey(cover)) {
          columnOfCover.put(cover, pls.addColumn(cover.toArray()));
          rules.add(pattern);
        }
        mined.add(columnOfCover.get(cover));
      }
      if (mined.isEmpty()
          || !pls.addComponent(column -> all || mined.contains(column))
          || pls.squaredError() <= EXPLAINED * variance) {
        return "nothing left to explain";
      }
    }
    return components < training.get(COMPONENTS)
        ? "more components fit held-out rows worse"
        : "component limit";
  }

  private static List<Rule> mine(Training training, Patterns patterns, double[] residuals) {
    double minGain = training.get(MIN_GAIN);
    return patterns
        .search(
            training.data(),
            residuals,
            training.get(PATTERNS_PER_ROUND),
            none -> false,
            training.budget())
        .found()
        .stream()
        .filter(found -> found.edge() > minGain)
        .map(found -> found.hypothesis().rules().get(0))
        .toList();
  }
}
