package dev.rulestream.learn.rules.dro;

import java.util.List;

/**
 * A convex combination of rule sets. What the shares leave of 1 belongs to the empty set.
 *
 * @param loss the objective (11)
 */
record Mix(List<RuleSet> sets, List<Double> shares, double loss) {
  /** Any mix that is solved for is better. */
  static final Mix NONE = new Mix(List.of(), List.of(), Double.POSITIVE_INFINITY);
}
