package dev.rulestream.learn.stagewise;

import dev.rulestream.data.CategoricalColumn;
import dev.rulestream.data.Column;
import dev.rulestream.data.NumericColumn;
import dev.rulestream.data.Snapshot;
import dev.rulestream.model.Category;
import dev.rulestream.model.Condition;
import dev.rulestream.model.Missing;
import dev.rulestream.model.Rule;
import dev.rulestream.model.RuleSum;
import dev.rulestream.model.Threshold;
import dev.rulestream.model.WeightedRule;
import dev.rulestream.model.Weights;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.ObjDoubleConsumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** A sum of stumps, folded into a constant and one value for each bin of each column. */
public final class BinTables {
  private final Map<Column, double[]> tables = new LinkedHashMap<>();
  private double constant;

  /**
   * The rules of one condition in an earlier sum. A threshold moves to the cut just below it, so a
   * model that is carried over again and again does not grow.
   */
  public static BinTables of(RuleSum sum, ToDoubleFunction<Weights> output, Snapshot data) {
    BinTables tables = new BinTables();
    tables.constant = output.applyAsDouble(sum.intercept());
    for (WeightedRule rule : sum.rules()) {
      if (rule.rule().size() == 1) {
        tables.add(rule.rule().conditions().get(0), output.applyAsDouble(rule.weights()), data);
      }
    }
    return tables;
  }

  public void add(Column column, IntToDoubleFunction valueOfBin) {
    double[] table = tables.computeIfAbsent(column, unused -> new double[column.binCount()]);
    for (int bin = 0; bin < table.length; bin++) {
      table[bin] += valueOfBin.applyAsDouble(bin);
    }
  }

  public void add(BinTables other, double factor) {
    constant += factor * other.constant;
    other.tables.forEach((column, table) -> add(column, bin -> factor * table[bin]));
  }

  /** Turns each score s into {@code scale · s + shift}. */
  public void rescale(double scale, double shift) {
    constant = scale * constant + shift;
    tables.values().forEach(table -> Arrays.setAll(table, bin -> scale * table[bin]));
  }

  /** The score of each row of the snapshot that the columns belong to. */
  public double[] scores(int rowCount) {
    double[] scores = new double[rowCount];
    Arrays.fill(scores, constant);
    tables.forEach(
        (column, table) -> Arrays.setAll(scores, row -> scores[row] + table[column.bin(row)]));
    return scores;
  }

  /** One rule for each cut at which a table changes, and for each category that stands out. */
  public RuleSum toRuleSum(DoubleFunction<Weights> votes) {
    RuleSum.Builder sum =
        RuleSum.builder(votes.apply(0).size()).add(Rule.ALWAYS, votes.apply(constant));
    tables.forEach(
        (column, table) -> {
          double base = table[baseBin(column)];
          sum.add(Rule.ALWAYS, votes.apply(base));
          ObjDoubleConsumer<Condition> rule =
              (condition, value) -> sum.add(Rule.of(condition), votes.apply(value));
          if (column instanceof NumericColumn numbers) {
            IntStream.rangeClosed(1, numbers.cutCount())
                .filter(bin -> table[bin + 1] != table[bin])
                .forEach(
                    bin ->
                        rule.accept(
                            Threshold.above(column.name(), numbers.cut(bin)),
                            table[bin + 1] - table[bin]));
          } else if (column instanceof CategoricalColumn categories) {
            IntStream.rangeClosed(1, categories.categoryCount())
                .forEach(
                    bin ->
                        rule.accept(
                            Category.is(column.name(), categories.category(bin)),
                            table[bin] - base));
          }
          rule.accept(
              new Missing(column.name(), column instanceof NumericColumn, false),
              table[Column.MISSING_BIN] - base);
        });
    return sum.build();
  }

  /** The bin in which none of a column's rules holds. */
  public static int baseBin(Column column) {
    return column instanceof CategoricalColumn categories ? categories.otherBin() : 1;
  }

  private void add(Condition condition, double value, Snapshot data) {
    if (condition instanceof Threshold cut
        && data.column(cut.field()) instanceof NumericColumn column) {
      add(column, bin -> cut.holdsFor(upperEnd(column, bin)) ? value : 0);
    } else if (condition instanceof Category test
        && data.column(test.field()) instanceof CategoricalColumn column) {
      add(column, bin -> holds(test, column, bin) ? value : 0);
    } else if (condition instanceof Missing test) {
      Column column = data.column(test.field());
      if (column != null) {
        add(column, bin -> (bin == Column.MISSING_BIN) != test.negated() ? value : 0);
      }
    }
  }

  private static double upperEnd(NumericColumn column, int bin) {
    if (bin == Column.MISSING_BIN) {
      return Double.NaN;
    }
    return bin <= column.cutCount() ? column.cut(bin) : Double.POSITIVE_INFINITY;
  }

  private static boolean holds(Category test, CategoricalColumn column, int bin) {
    if (bin == column.otherBin()) {
      return test.negated();
    }
    return test.holdsFor(bin == Column.MISSING_BIN ? null : column.category(bin));
  }
}
