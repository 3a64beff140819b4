package dev.rulestream.learn.ruleboost;

import dev.rulestream.data.Snapshot;
import dev.rulestream.model.Rule;
import dev.rulestream.model.RuleMatcher;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** A rule, and the rows on which it holds in rising order. */
final class CoveredRule {
  final Rule rule;
  final int[] rows;

  CoveredRule(Rule rule, int[] rows) {
    this.rule = rule;
    this.rows = rows;
  }

  /** All the rules in one pass over the rows. */
  static List<CoveredRule> of(List<Rule> rules, Snapshot data) {
    RuleMatcher matcher = new RuleMatcher(rules);
    int[][] rows = new int[rules.size()][data.rowCount()];
    int[] counts = new int[rules.size()];
    for (int row = 0; row < data.rowCount(); row++) {
      long[] matches = matcher.match(data.row(row));
      for (int rule = RuleMatcher.next(matches, 0);
          rule >= 0;
          rule = RuleMatcher.next(matches, rule + 1)) {
        rows[rule][counts[rule]++] = row;
      }
    }
    return IntStream.range(0, rules.size())
        .mapToObj(i -> new CoveredRule(rules.get(i), Arrays.copyOf(rows[i], counts[i])))
        .toList();
  }
}
