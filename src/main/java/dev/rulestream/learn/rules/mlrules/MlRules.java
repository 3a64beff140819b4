package dev.rulestream.learn.rules.mlrules;

import com.google.auto.service.AutoService;
import dev.rulestream.data.Snapshot;
import dev.rulestream.learn.Fit;
import dev.rulestream.learn.Learner;
import dev.rulestream.learn.LearnerInfo;
import dev.rulestream.learn.Training;
import dev.rulestream.model.Condition;
import dev.rulestream.model.Link;
import dev.rulestream.model.WeightedRule;
import dev.rulestream.settings.Setting;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.roaringbitmap.RoaringBitmap;

/**
 * MLRules (Dembczyński, Kotłowski and Słowiński, 2008): stagewise descent on the multinomial
 * negative log-likelihood, one rule a round. A rule's conditions are chosen greedily on a
 * subsample, and its response is a shrunk Newton step on all rows.
 *
 * <p>The paper's criteria (11) and (15) carry a stray minus sign; we minimise g and g/√h. Ordinal
 * rules vote 1 and 0 in place of ±1, which gives the same probabilities and makes its (20) true. A
 * condition may name several categories or take in missing values, and a response is capped, since
 * the Newton step has no bound on rows that are confidently wrong. A warm start replays most of the
 * old rules with fresh responses.
 */
@AutoService(Learner.class)
public final class MlRules implements Learner {
  /** What the conditions of a rule minimise. */
  enum Criterion {
    GRADIENT,
    NEWTON
  }

  /** How the response of a rule is found. */
  enum Step {
    NEWTON,
    HALVING,
    EXACT
  }

  static final Setting<Integer> RULES =
      Setting.integer("rules", 500, 1, 100_000, "How many rules to add (M). Equal rules merge.");
  static final Setting<Criterion> CRITERION =
      Setting.choice(
          "criterion",
          Criterion.NEWTON,
          "Whether conditions are chosen by the slope of the loss (MLRules.G) or also by its curvature (MLRules.N).");
  static final Setting<Double> SHRINKAGE =
      Setting.number("shrinkage", 0.1, 0.001, 1, "The share of each response that is added (nu).");
  static final Setting<Double> SUBSAMPLE =
      Setting.number(
          "subsample",
          0.5,
          0.01,
          1,
          "The share of the rows that choose a rule's conditions (eta / n).");
  static final Setting<Step> STEP =
      Setting.choice(
          "step",
          Step.NEWTON,
          "A response is one Newton step, that step halved until the loss falls, or the exact minimum.");
  static final Setting<Boolean> ORDINAL =
      Setting.flag(
          "ordinal",
          false,
          "Rules vote for 'at least' or 'at most' a class. Classes are ordered by value if all are numbers, else by name.");
  static final Setting<Boolean> EARLY_STOP =
      Setting.flag(
          "early-stop",
          false,
          "Stop once 8 of 10 rules in a row do no better than guessing on the rows left out of their subsample.");

  /** The chance that an old rule is replayed. The others make room, so the rules follow a drift. */
  private static final double REPLAYED = 0.8;

  /** The rest of the time goes to measuring hundreds of rules on the rows. */
  private static final double BOOSTING_SHARE = 0.8;

  private static final int MOST_FAILED_DRAWS = 20;
  private static final int RECENT_RULES = 10;
  private static final int MOST_UNACCEPTABLE = 8;

  @Override
  public LearnerInfo info() {
    return LearnerInfo.classifier(
        "mlrules",
        "Boosts hundreds of rules on the likelihood: accurate, with true probabilities, also for ordered classes.",
        "Dembczyński, Kotłowski and Słowiński, Maximum Likelihood Rule Ensembles, 2008",
        List.of(RULES, CRITERION, SHRINKAGE, SUBSAMPLE, STEP, ORDINAL, EARLY_STOP));
  }

  @Override
  public Fit fit(Training request) {
    Training training = request.withBudget(request.budget().share(BOOSTING_SHARE));
    LikelihoodEnsemble ensemble =
        new LikelihoodEnsemble(training.data(), training.get(ORDINAL), training.get(STEP));
    SplittableRandom random = training.random();
    ensemble.addDefaultRule();
    int replayed = replay(training, ensemble, random);
    String reason = boost(training, ensemble, training.get(RULES) - replayed, random);
    return Fit.of(ensemble.toSum(), Link.SOFTMAX)
        .with("rules replayed", replayed)
        .stopped(training.budget(), reason);
  }

  private static int replay(
      Training training, LikelihoodEnsemble ensemble, SplittableRandom random) {
    double room = REPLAYED * training.get(RULES);
    double shrinkage = training.get(SHRINKAGE);
    Map<Condition, RoaringBitmap> covers = new HashMap<>();
    int replayed = 0;
    for (WeightedRule old : training.previousSum().rules()) {
      if (replayed + 1 <= room && random.nextDouble() < REPLAYED && !training.budget().expired()) {
        int[] covered = old.rule().cover(training.data(), covers).toArray();
        replayed +=
            ensemble.add(old.rule(), ensemble.voteLike(old.weights()), covered, shrinkage) ? 1 : 0;
      }
    }
    return replayed;
  }

  /** Returns why it stopped. */
  private static String boost(
      Training training, LikelihoodEnsemble ensemble, int rules, SplittableRandom random) {
    Snapshot data = training.data();
    double shrinkage = training.get(SHRINKAGE);
    int sampleSize = (int) Math.ceil(training.get(SUBSAMPLE) * data.rowCount());
    boolean stopsEarly = training.get(EARLY_STOP) && sampleSize < data.rowCount();
    RuleSearch search = new RuleSearch(data, ensemble, training.get(CRITERION));
    BitSet unacceptable = new BitSet(RECENT_RULES);
    int failedDraws = 0;
    int added = 0;
    while (added < rules && !training.budget().expired()) {
      int[] sample = draw(data.rowCount(), sampleSize, random);
      GreedyRule found = search.grow(sample, training.budget());
      if (found != null && ensemble.add(found.rule(), found.vote(), found.covered(), shrinkage)) {
        failedDraws = 0;
        unacceptable.set(added++ % RECENT_RULES, stopsEarly && !found.beatsGuessing(data, sample));
      } else if (++failedDraws == MOST_FAILED_DRAWS) {
        return "no rule lowers the loss";
      }
      if (unacceptable.cardinality() >= MOST_UNACCEPTABLE) {
        return "new rules do no better than guessing";
      }
    }
    return "all rules added";
  }

  /** Without replacement, in ascending order. */
  private static int[] draw(int rows, int size, SplittableRandom random) {
    int[] sample = new int[size];
    for (int row = 0, drawn = 0; drawn < size; row++) {
      if (random.nextInt(rows - row) < size - drawn) {
        sample[drawn++] = row;
      }
    }
    return sample;
  }
}
