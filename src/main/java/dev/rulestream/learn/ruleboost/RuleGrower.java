package dev.rulestream.learn.ruleboost;

import dev.rulestream.data.CategoricalColumn;
import dev.rulestream.data.Column;
import dev.rulestream.data.NumericColumn;
import dev.rulestream.data.Snapshot;
import dev.rulestream.model.Category;
import dev.rulestream.model.Condition;
import dev.rulestream.model.Rule;
import dev.rulestream.model.Threshold;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Grows one rule, a condition at a time, towards the largest fall in the loss. */
final class RuleGrower {
  private static final double LEAST_GAIN = 0.05;

  private final Snapshot data;
  private final int mostConditions;
  private final double penalty;
  private double bestGain;
  private @Nullable Condition best;

  RuleGrower(Snapshot data, int mostConditions, double penalty) {
    this.data = data;
    this.mostConditions = mostConditions;
    this.penalty = penalty;
  }

  @Nullable CoveredRule grow(Residuals residuals) {
    Rule rule = Rule.ALWAYS;
    int[] rows = IntStream.range(0, data.rowCount()).toArray();
    bestGain = LEAST_GAIN;
    for (int depth = 0; depth < mostConditions; depth++) {
      best = null;
      for (Column column : data.columns()) {
        scan(column, rows, residuals);
      }
      Condition condition = best;
      if (condition == null) {
        break;
      }
      rule = rule.and(condition);
      rows = Arrays.stream(rows).filter(row -> condition.holds(data.row(row))).toArray();
      bestGain *= 1.02;
    }
    return rule.size() == 0 ? null : new CoveredRule(rule, rows);
  }

  private void scan(Column column, int[] rows, Residuals residuals) {
    double[] slopes = new double[column.binCount()];
    double[] curvatures = new double[column.binCount()];
    for (int row : rows) {
      slopes[column.bin(row)] += residuals.slopes[row];
      curvatures[column.bin(row)] += residuals.curvatures[row];
    }
    double allSlope = Arrays.stream(slopes).skip(1).sum();
    double allCurvature = Arrays.stream(curvatures).skip(1).sum();
    double slope = 0;
    double curvature = 0;
    for (int bin = 1; bin < slopes.length - 1; bin++) {
      double carried = column instanceof NumericColumn ? 1 : 0;
      slope = carried * slope + slopes[bin];
      curvature = carried * curvature + curvatures[bin];
      offer(column, bin, false, slope, curvature);
      offer(column, bin, true, allSlope - slope, allCurvature - curvature);
    }
  }

  private void offer(Column column, int bin, boolean rest, double slope, double curvature) {
    double gain = slope * slope / (curvature + penalty);
    if (gain > bestGain) {
      bestGain = gain;
      best =
          column instanceof NumericColumn numbers
              ? new Threshold(column.name(), rest, numbers.cut(bin), false)
              : new Category(
                  column.name(), List.of(((CategoricalColumn) column).category(bin)), rest, false);
    }
  }
}
