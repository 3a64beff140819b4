package dev.rulestream.learn.ruleboost;

import dev.rulestream.data.CategoricalColumn;
import dev.rulestream.data.Column;
import dev.rulestream.data.NumericColumn;
import dev.rulestream.data.Snapshot;
import dev.rulestream.model.Category;
import dev.rulestream.model.Condition;
import dev.rulestream.model.Missing;
import dev.rulestream.model.Rule;
import dev.rulestream.model.Threshold;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A rule, and the rows on which it holds in rising order. */
final class CoveredRule {
  final Rule rule;
  final int[] rows;

  CoveredRule(Rule rule, int[] rows) {
    this.rule = rule;
    this.rows = rows;
  }

  static CoveredRule always(Snapshot data) {
    int[] rows = new int[data.rowCount()];
    Arrays.setAll(rows, row -> row);
    return new CoveredRule(Rule.ALWAYS, rows);
  }

  CoveredRule and(Condition condition, Snapshot data) {
    return new CoveredRule(rule.and(condition), where(condition, data, rows));
  }

  /**
   * A rule of an earlier model, without its conditions on fields that have since stopped varying.
   * Null if it no longer parts the rows.
   */
  @Nullable CoveredRule carriedOver(Rule old, Snapshot data) {
    List<Condition> kept = new ArrayList<>();
    for (Condition condition : old.conditions()) {
      if (data.column(fieldOf(condition)) != null) {
        kept.add(condition);
      } else if (!condition.holds(data.row(data.rowCount() - 1))) {
        return null;
      }
    }
    CoveredRule now = narrowedTo(kept.size() == old.size() ? old : new Rule(kept), data);
    return now.rows.length == 0 || now.rows.length == rows.length ? null : now;
  }

  /** Those of the rows on which a whole rule holds. */
  private CoveredRule narrowedTo(Rule whole, Snapshot data) {
    int[] left = rows;
    for (Condition condition : whole.conditions()) {
      left = where(condition, data, left);
    }
    return new CoveredRule(whole, left);
  }

  private static String fieldOf(Condition condition) {
    if (condition instanceof Threshold test) {
      return test.field();
    }
    if (condition instanceof Category test) {
      return test.field();
    }
    return condition instanceof Missing test ? test.field() : "";
  }

  private static int[] where(Condition condition, Snapshot data, int[] rows) {
    int[] kept = new int[rows.length];
    int count;
    if (condition instanceof Threshold test
        && data.column(test.field()) instanceof NumericColumn column) {
      count = keep(test, column, rows, kept);
    } else if (condition instanceof Category test
        && data.column(test.field()) instanceof CategoricalColumn column) {
      count = keep(test, column, data, rows, kept);
    } else {
      count = 0;
      for (int row : rows) {
        kept[count] = row;
        count += condition.holds(data.row(row)) ? 1 : 0;
      }
    }
    return Arrays.copyOf(kept, count);
  }

  /** Reads the answer from a sign bit, since a branch here would be mispredicted half the time. */
  private static int keep(Threshold test, NumericColumn column, int[] rows, int[] kept) {
    double cut = test.value();
    int flip = test.above() ? 0 : 1;
    int ifMissing = test.orMissing() ? 1 : 0;
    int count = 0;
    for (int row : rows) {
      double value = column.value(row);
      kept[count] = row;
      count +=
          Double.isNaN(value)
              ? ifMissing
              : (int) (Double.doubleToRawLongBits(cut - value) >>> 63) ^ flip;
    }
    return count;
  }

  private static int keep(
      Category test, CategoricalColumn column, Snapshot data, int[] rows, int[] kept) {
    int[] byBin = new int[column.binCount()];
    Arrays.fill(byBin, test.negated() ? 1 : 0);
    byBin[Column.MISSING_BIN] = test.orMissing() ? 1 : 0;
    boolean namesARareOne = false;
    for (String value : test.values()) {
      int bin = column.binOf(value);
      byBin[bin] = test.negated() ? 0 : 1;
      namesARareOne |= bin == column.otherBin();
    }
    int unsureBin = namesARareOne ? column.otherBin() : -1;
    int count = 0;
    for (int row : rows) {
      int bin = column.bin(row);
      kept[count] = row;
      count += bin != unsureBin ? byBin[bin] : test.holds(data.row(row)) ? 1 : 0;
    }
    return count;
  }
}
