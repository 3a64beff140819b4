package dev.rulestream.learn.rules.fsa;

import com.google.auto.service.AutoService;
import dev.rulestream.learn.Fit;
import dev.rulestream.learn.Learner;
import dev.rulestream.learn.LearnerInfo;
import dev.rulestream.learn.Training;
import dev.rulestream.model.Rule;
import dev.rulestream.settings.Setting;
import java.util.List;
import java.util.stream.Stream;

/**
 * Rule Selection with Annealing (Dawer, 2018, Algorithm 3): the leaves of a boosted pool of trees
 * become rules of unit norm, and {@link Annealing} keeps the k with the largest coefficients.
 *
 * <p>The paper gives no settings, so they are those of {@link Ret}. A warm start puts the old rules
 * into the pool, where they compete from zero like the others.
 */
@AutoService(Learner.class)
public final class Rsa implements Learner {
  static final Setting<Integer> RULES =
      Setting.integer(
          "rules",
          30,
          1,
          10_000,
          "How many rules to keep (k), for each class if there are more than two.");

  @Override
  public LearnerInfo info() {
    return LearnerInfo.classifier(
        "rsa",
        "Picks a fixed number of rules from the leaves of boosted trees, dropping the weakest while it fits them together.",
        Selection.PAPER,
        Selection.settings(RULES));
  }

  @Override
  public Fit fit(Training training) {
    return new Selection(Selection.mixedDepths(training), training.get(RULES), Rsa::members)
        .fit(training);
  }

  private static List<NormedRule> members(Training training, List<ValuedTree> grown) {
    Stream<Rule> leaves = grown.stream().flatMap(tree -> tree.leaves().rules().stream());
    return NormedRule.distinct(
        Stream.concat(training.previousRules().stream(), leaves), training.data());
  }
}
