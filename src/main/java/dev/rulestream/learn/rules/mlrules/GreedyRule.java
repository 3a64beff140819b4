package dev.rulestream.learn.rules.mlrules;

import dev.rulestream.data.Snapshot;
import dev.rulestream.model.Rule;
import java.util.Arrays;

/** A rule of {@link MlRules}, grown one condition at a time, and what it votes for. */
final class GreedyRule {
  private final Rule rule;
  private final Vote vote;
  private final int[] covered;

  GreedyRule(Rule rule, Vote vote, int[] covered) {
    this.rule = rule;
    this.vote = vote;
    this.covered = covered;
  }

  Rule rule() {
    return rule;
  }

  Vote vote() {
    return vote;
  }

  /** Among all rows, and not only those that it was grown on. */
  int[] covered() {
    return covered;
  }

  /**
   * Whether its vote is right more often than chance on the covered rows outside a sorted sample.
   */
  boolean beatsGuessing(Snapshot data, int[] sample) {
    double chance = (double) vote.size() / data.classCount();
    return Arrays.stream(covered)
            .filter(row -> Arrays.binarySearch(sample, row) < 0)
            .mapToDouble(
                row -> data.weight(row) * ((vote.includes(data.label(row)) ? 1 : 0) - chance))
            .sum()
        > 0;
  }
}
