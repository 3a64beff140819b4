package dev.rulestream.learn.ruleboost;

import com.google.auto.service.AutoService;
import dev.rulestream.learn.Fit;
import dev.rulestream.learn.Learner;
import dev.rulestream.learn.LearnerInfo;
import dev.rulestream.learn.Training;
import dev.rulestream.model.Link;
import dev.rulestream.optim.Budget;
import dev.rulestream.settings.Setting;
import java.util.List;

/**
 * A totally corrective rule booster made for streams. It minimises the weighted softmax loss of a
 * sum of rules, each with one weight a class, plus {@code penalty / 2} times the squared weights.
 *
 * <p>A round grows a few rules on the gradients, refits every weight and drops the least useful
 * rules. A warm start takes one round, so the model turns over a little at each refresh; a cold
 * start takes rounds until they stop paying.
 */
@AutoService(Learner.class)
public final class RuleBoost implements Learner {
  static final Setting<Integer> RULES =
      Setting.integer("rules", 64, 1, 512, "The most rules in the model.");
  static final Setting<Integer> CONDITIONS =
      Setting.integer("conditions", 4, 1, 8, "The most conditions in a rule.");
  static final Setting<Double> PENALTY =
      Setting.number(
          "penalty",
          4,
          0.001,
          1e6,
          "The L2 penalty on rule weights, in rows. Larger is more cautious.");

  private static final int RULES_A_ROUND = 8;

  /** A cold start grows this many rules for each that it may keep. */
  private static final int COLD_TURNOVER = 3;

  @Override
  public LearnerInfo info() {
    return LearnerInfo.classifier(
            "ruleboost",
            "A few dozen weighted rules that follow every label; the default, and the one to pick for a stream that drifts.",
            "",
            List.of(RULES, CONDITIONS, PENALTY))
        .withLiveWeights();
  }

  @Override
  public Fit fit(Training training) {
    int most = training.get(RULES);
    Budget budget = training.budget();
    Ensemble ensemble =
        new Ensemble(training.data(), training.get(PENALTY), training.previousSum());
    RuleGrower grower =
        new RuleGrower(training.data(), training.get(CONDITIONS), training.get(PENALTY));
    int rounds = training.previous() == null ? COLD_TURNOVER * most / RULES_A_ROUND + 1 : 1;

    ensemble.refit(budget);
    boolean growing = true;
    for (int round = 0; round < rounds && growing && !budget.expired(); round++) {
      growing = grow(ensemble, grower, budget);
      ensemble.refit(budget);
      ensemble.keepMostUseful(most);
    }
    ensemble.keepMostUseful(most);
    ensemble.refit(budget);
    return Fit.of(ensemble.toSum(), Link.SOFTMAX)
        .stopped(budget, growing ? "round limit" : "no rule helps");
  }

  private static boolean grow(Ensemble ensemble, RuleGrower grower, Budget budget) {
    boolean added = false;
    for (int i = 0; i < RULES_A_ROUND && !budget.expired(); i++) {
      CoveredRule rule = grower.grow(ensemble.residuals(i));
      added |= rule != null && ensemble.add(rule);
    }
    return added;
  }
}
