package dev.rulestream.learn.ruleboost;

import dev.rulestream.data.Snapshot;
import dev.rulestream.model.Category;
import dev.rulestream.model.Condition;
import dev.rulestream.model.Rule;

/** How hard a rule's weights are pulled towards zero. */
final class Penalty {
  private static final double USUAL_ROWS = 100;

  /** Past this many rows the limit on rules is caution enough. */
  private static final double MOST_ROWS = 10_000;

  private static final double GROWTH = 0.75;
  private static final double FOR_A_CONDITION = 0.5;
  private static final double FOR_A_CATEGORY = 0.6;

  private Penalty() {}

  /** The penalty of a rule of one condition. It grows with the rows, though more slowly. */
  static double scaled(double setting, Snapshot data) {
    double rows = Math.max(1, Math.min(MOST_ROWS, data.totalWeight()));
    return setting * StrictMath.pow(rows / USUAL_ROWS, GROWTH);
  }

  /** A rule that took more choices to find fits more noise, and so is pulled harder. */
  static double of(Rule rule, double plain) {
    double factor = 1 + FOR_A_CONDITION * (rule.size() - 1);
    for (Condition condition : rule.conditions()) {
      factor += forSet(condition);
    }
    return plain * factor;
  }

  static double forSet(Condition condition) {
    return condition instanceof Category set ? forSet(set.values().size()) : 0;
  }

  /** What a condition that names so many categories adds to its rule's factor. */
  static double forSet(int categories) {
    return FOR_A_CATEGORY * (categories - 1);
  }
}
