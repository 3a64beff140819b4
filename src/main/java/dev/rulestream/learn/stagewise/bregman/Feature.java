package dev.rulestream.learn.stagewise.bregman;

import dev.rulestream.data.Snapshot;
import dev.rulestream.model.Rule;
import dev.rulestream.model.RuleSum;
import dev.rulestream.model.Weights;
import org.roaringbitmap.RoaringBitmap;

/** A feature h_j(x, ℓ): a rule's value on x for the class of one output, and 0 for the others. */
final class Feature {
  private static final int[] NO_ROWS = {};

  final Rule rule;
  final int output;

  /** The rows on which the feature is +1, and those on which it is -1. */
  final int[] plus;

  final int[] minus;

  private final boolean signed;

  private Feature(Rule rule, int output, int[] plus, int[] minus, boolean signed) {
    this.rule = rule;
    this.output = output;
    this.plus = plus;
    this.minus = minus;
    this.signed = signed;
  }

  /** 1 where the rule holds and 0 elsewhere. */
  static Feature indicator(Rule rule, int output, int[] rows) {
    return new Feature(rule, output, rows, NO_ROWS, false);
  }

  /** +1 where the rule holds and -1 elsewhere. */
  static Feature signed(Rule rule, int output, Snapshot data) {
    RoaringBitmap cover = rule.cover(data);
    return new Feature(
        rule,
        output,
        cover.toArray(),
        RoaringBitmap.flip(cover, 0L, data.rowCount()).toArray(),
        true);
  }

  /**
   * Adds {@code onPlus} to the rows where the feature is +1, and {@code onMinus} where it is -1.
   */
  void addTo(double[] rows, double onPlus, double onMinus) {
    for (int row : plus) {
      rows[row] += onPlus;
    }
    for (int row : minus) {
      rows[row] += onMinus;
    }
  }

  void addTo(RuleSum.Builder sum, Weights weights) {
    if (signed) {
      sum.addSigned(rule, weights);
    } else {
      sum.add(rule, weights);
    }
  }
}
