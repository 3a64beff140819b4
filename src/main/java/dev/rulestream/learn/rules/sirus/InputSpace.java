package dev.rulestream.learn.rules.sirus;

import static java.util.Objects.requireNonNull;

import dev.rulestream.data.Column;
import dev.rulestream.data.Snapshot;
import dev.rulestream.learn.rules.Fields;
import dev.rulestream.model.Condition;
import dev.rulestream.model.Covers;
import dev.rulestream.model.Rule;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import org.hipparchus.fraction.BigFraction;
import org.roaringbitmap.RoaringBitmap;

/**
 * Every combination of the bins that occur in each column, whether or not a row has it. Rules are
 * compared here, since two that agree on the training rows may still say different things.
 */
final class InputSpace {
  /** For each field that a rule tests, the bins that pass. Equal regions are the same rule. */
  record Region(Map<String, RoaringBitmap> bins) {}

  private final Snapshot data;
  private final Map<Condition, RoaringBitmap> passing = new HashMap<>();
  private final Map<String, Integer> binCounts = new HashMap<>();

  InputSpace(Snapshot data) {
    this.data = data;
    for (Column column : data.columns()) {
      binCounts.put(column.name(), binsOf(column, Covers.all(data.rowCount())).getCardinality());
    }
  }

  Region region(Rule rule) {
    Map<String, RoaringBitmap> bins = new HashMap<>();
    for (Condition condition : rule.conditions()) {
      Column column = requireNonNull(data.column(Fields.of(condition)));
      bins.merge(
          column.name(),
          passing.computeIfAbsent(condition, unknown -> binsOf(column, condition.cover(data))),
          (first, second) -> RoaringBitmap.and(first, second));
    }
    return new Region(bins);
  }

  /** The covariance of two regions' indicators, with all combinations equally likely. */
  BigFraction covariance(Region first, Region second) {
    if (Collections.disjoint(first.bins().keySet(), second.bins().keySet())) {
      return BigFraction.ZERO;
    }
    Map<String, RoaringBitmap> both = new HashMap<>(first.bins());
    second
        .bins()
        .forEach((field, bins) -> both.merge(field, bins, (a, b) -> RoaringBitmap.and(a, b)));
    return volume(both).subtract(volume(first.bins()).multiply(volume(second.bins())));
  }

  private BigFraction volume(Map<String, RoaringBitmap> bins) {
    return bins.entrySet().stream()
        .map(
            side ->
                new BigFraction(
                    side.getValue().getCardinality(),
                    requireNonNull(binCounts.get(side.getKey())).intValue()))
        .reduce(BigFraction.ONE, BigFraction::multiply);
  }

  private static RoaringBitmap binsOf(Column column, RoaringBitmap rows) {
    boolean[] seen = new boolean[column.binCount()];
    for (int row : rows.toArray()) {
      seen[column.bin(row)] = true;
    }
    return Covers.where(seen.length, bin -> seen[bin]);
  }
}
