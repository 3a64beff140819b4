package dev.rulestream.learn.rules.fsa;

import dev.rulestream.data.Snapshot;
import dev.rulestream.learn.rules.SameCover;
import dev.rulestream.model.Evidence;
import dev.rulestream.model.Rule;
import dev.rulestream.model.RuleSum;
import dev.rulestream.model.Weights;
import java.util.HashMap;
import java.util.List;
import java.util.stream.Stream;
import org.roaringbitmap.RoaringBitmap;

/** A rule's indicator divided by its norm, so that a narrow rule competes with a wide one. */
final class NormedRule implements Member {
  private final Rule rule;
  private final int[] rows;
  private final double height;

  NormedRule(Rule rule, RoaringBitmap cover, Snapshot data) {
    this.rule = rule;
    this.rows = cover.toArray();
    this.height = 1 / Math.sqrt(Evidence.of(data, cover).support());
  }

  /** Of rules that hold on the same rows only the shortest, and none that holds on all or none. */
  static List<NormedRule> distinct(Stream<Rule> rules, Snapshot data) {
    return SameCover.shortest(rules, data, new HashMap<>()).entrySet().stream()
        .filter(
            entry -> !entry.getKey().isEmpty() && entry.getKey().getCardinality() < data.rowCount())
        .map(entry -> new NormedRule(entry.getValue(), entry.getKey(), data))
        .toList();
  }

  @Override
  public int width() {
    return 1;
  }

  @Override
  public void addOutput(double[] coefficients, double[] scores) {
    double output = height * coefficients[0];
    for (int row : rows) {
      scores[row] += output;
    }
  }

  @Override
  public double[] products(double[] byRow) {
    double sum = 0;
    for (int row : rows) {
      sum += byRow[row];
    }
    return new double[] {height * sum};
  }

  @Override
  public void addRules(double[] coefficients, RuleSum.Builder sum) {
    sum.add(rule, Weights.of(height * coefficients[0]));
  }
}
