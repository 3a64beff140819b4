package dev.rulestream.learn.ruleboost;

import com.google.auto.service.AutoService;
import dev.rulestream.data.Snapshot;
import dev.rulestream.data.Task;
import dev.rulestream.learn.Fit;
import dev.rulestream.learn.Learner;
import dev.rulestream.learn.LearnerInfo;
import dev.rulestream.learn.Training;
import dev.rulestream.model.Link;
import dev.rulestream.optim.Budget;
import dev.rulestream.settings.Setting;
import java.util.List;
import java.util.SplittableRandom;

/**
 * A totally corrective rule booster made for streams. It minimises the weighted loss of a sum of
 * rules, each with one weight a class, plus half of each rule's {@link Penalty} times its squared
 * weights.
 *
 * <p>A round refits every weight, grows a few rules on the gradients, and drops those that the rest
 * can best make up for. A warm start takes one round, so the model turns over a little at each
 * refresh; a cold start takes rounds until they stop paying.
 */
@AutoService(Learner.class)
public final class RuleBoost implements Learner {
  static final Setting<Integer> RULES =
      Setting.integer("rules", 64, 1, 256, "The most rules in the model.");
  static final Setting<Integer> CONDITIONS =
      Setting.integer("conditions", 4, 1, 8, "The most conditions in a rule.");
  static final Setting<Double> PENALTY =
      Setting.number(
          "penalty",
          1.3,
          0.001,
          1e6,
          "The L2 penalty on rule weights at 100 rows; it grows with the rows and with a rule's length. Larger is more cautious.");

  private static final int RULES_A_ROUND = 8;

  // Newton steps in a round, before and after it grows its rules.
  private static final int STEPS_BEFORE = 2;
  private static final int STEPS_AFTER = 1;

  /** A cold start grows this many rules for each that it may keep. */
  private static final int COLD_TURNOVER = 3;

  @Override
  public LearnerInfo info() {
    return LearnerInfo.classifier(
            "ruleboost",
            "A few dozen weighted rules that follow every label; the default, and the one to pick for a stream that drifts.",
            "",
            List.of(RULES, CONDITIONS, PENALTY))
        .forTasks(Task.CLASSIFICATION, Task.REGRESSION)
        .withLiveWeights();
  }

  @Override
  public Fit fit(Training training) {
    int most = training.get(RULES);
    Budget budget = training.budget();
    Snapshot data = training.data();
    double penalty = Penalty.scaled(training.get(PENALTY), data);
    SplittableRandom random = training.random();
    Ensemble ensemble = new Ensemble(data, most, penalty, training.previousSum());
    RuleGrower grower = new RuleGrower(data, training.get(CONDITIONS), penalty, random);
    int rounds = training.previous() == null ? COLD_TURNOVER * most / RULES_A_ROUND + 1 : 1;
    boolean growing = true;
    // The first round runs whatever the budget, or there would be no fitted weights to return.
    for (int round = 0; round < rounds && growing && (round == 0 || !budget.expired()); round++) {
      ensemble.measureCurvature(RULES_A_ROUND);
      ensemble.refit(STEPS_BEFORE);
      growing = false;
      for (int i = 0; i < RULES_A_ROUND && !budget.expired(); i++) {
        CoveredRule rule = grower.grow(ensemble.residuals(random));
        growing |= rule != null && ensemble.add(rule);
      }
      ensemble.refit(STEPS_AFTER);
      ensemble.prune();
    }
    return Fit.of(ensemble.toSum(), data.task() == Task.REGRESSION ? Link.IDENTITY : Link.SOFTMAX)
        .stopped(budget, growing ? "round limit" : "no rule helps");
  }
}
