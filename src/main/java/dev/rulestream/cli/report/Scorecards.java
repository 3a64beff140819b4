package dev.rulestream.cli.report;

import dev.rulestream.data.Task;
import dev.rulestream.learn.Trainer;
import org.jspecify.annotations.Nullable;

/**
 * Makes the empty scorecard that suits a task and a learner.
 *
 * @param positive the class to rank; if empty, the rarer of two
 * @param normal for one-class, the label of the rows that are not novel
 * @param top the k of precision at k; if 0, the number of positive events
 * @param abstentionCost null for the learner's own, else the usual one
 */
public record Scorecards(
    Task task, String positive, String normal, int top, @Nullable Double abstentionCost) {
  private static final double USUAL_ABSTENTION_COST = 0.2;

  /** For events in order, which have a latest label to compare with. */
  Scorecard forStream(Trainer learner) {
    return scorecard(learner, true);
  }

  Scorecard forSplit(Trainer learner) {
    return scorecard(learner, false);
  }

  private Scorecard scorecard(Trainer learner, boolean inOrder) {
    return switch (task) {
      case REGRESSION -> new ValueScorecard(inOrder);
      case CLASSIFICATION -> new ClassScorecard(inOrder, positive, top, cost(learner));
      case ONE_CLASS ->
          new NoveltyScorecard(
              new ClassScorecard(inOrder, NoveltyScorecard.NOVEL, top, cost(learner)), normal);
    };
  }

  private double cost(Trainer learner) {
    if (abstentionCost != null) {
      return abstentionCost;
    }
    String own =
        learner.info().name().equals("abstention")
            ? learner.settings().effective().get("cost")
            : null;
    return own == null ? USUAL_ABSTENTION_COST : Double.parseDouble(own);
  }
}
