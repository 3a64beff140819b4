package dev.rulestream.learn.rules.nyrules;

import dev.rulestream.data.Column;
import dev.rulestream.data.Numbers;
import dev.rulestream.data.NumericColumn;
import dev.rulestream.data.Snapshot;
import dev.rulestream.model.Category;
import dev.rulestream.model.Condition;
import dev.rulestream.model.Missing;
import dev.rulestream.model.Threshold;
import dev.rulestream.search.Binarizer;
import dev.rulestream.search.Literal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.hipparchus.special.Erf;

/** A field as a number near the standard normal, on which a soft rule learns an interval. */
sealed interface ScaledInput {
  /** No value is further than this from zero. */
  double REACH = 6;

  /** NaN if it is missing. */
  double value(int row);

  /** The conditions that say the value is from low to high, or nothing if no row's is. */
  Optional<List<Condition>> within(double low, double high);

  /** Narrows {@code {low, high}} to a condition, and tells whether it is about this input. */
  boolean narrow(double[] interval, Condition condition);

  /** One input for each number, each category and each column with missing values. */
  static List<ScaledInput> of(Snapshot data) {
    List<ScaledInput> inputs = new ArrayList<>();
    for (Column column : data.columns()) {
      if (column instanceof NumericColumn numbers) {
        inputs.add(new NormalScore(numbers, data.rowCount()));
      }
      Binarizer.literals(data.withColumns(List.of(column)), 1, Binarizer.Negations.NONE)
          .forEach(literal -> inputs.add(new Indicator(literal)));
    }
    return inputs;
  }

  /** 1 where a condition holds and -1 elsewhere. */
  record Indicator(Literal literal) implements ScaledInput {
    @Override
    public double value(int row) {
      return literal.cover().contains(row) ? 1 : -1;
    }

    @Override
    public Optional<List<Condition>> within(double low, double high) {
      boolean yes = low <= 1 && 1 <= high;
      boolean no = low <= -1 && -1 <= high;
      if (yes == no) {
        return yes ? Optional.of(List.of()) : Optional.empty();
      }
      return Optional.of(List.of(yes ? literal.condition() : literal.condition().negate()));
    }

    @Override
    public boolean narrow(double[] interval, Condition condition) {
      boolean yes = literal.condition().equals(condition);
      if (!yes && !rulesOut(condition)) {
        return false;
      }
      interval[yes ? 0 : 1] = 0;
      return true;
    }

    private boolean rulesOut(Condition condition) {
      if (condition instanceof Category some && literal.condition() instanceof Category one) {
        return some.negated()
            && some.field().equals(one.field())
            && some.values().containsAll(one.values());
      }
      return literal.condition().negate().equals(condition);
    }
  }

  /** The normal quantile of a number's rank, so that outliers and skew do not matter. */
  final class NormalScore implements ScaledInput {
    private final NumericColumn column;
    private final double[] distinct;
    private final double[] scores;

    NormalScore(NumericColumn column, int rows) {
      this.column = column;
      double[] sorted =
          IntStream.range(0, rows)
              .mapToDouble(row -> column.value(row) + 0.0)
              .filter(value -> !Double.isNaN(value))
              .sorted()
              .toArray();
      int[] starts =
          IntStream.rangeClosed(0, sorted.length)
              .filter(i -> i == 0 || i == sorted.length || sorted[i - 1] < sorted[i])
              .toArray();
      distinct = Arrays.stream(starts, 0, starts.length - 1).mapToDouble(i -> sorted[i]).toArray();
      scores = new double[distinct.length];
      Arrays.setAll(
          scores,
          i -> Math.sqrt(2) * Erf.erfInv((double) (starts[i] + starts[i + 1]) / sorted.length - 1));
    }

    @Override
    public double value(int row) {
      double value = column.value(row);
      return Double.isNaN(value) ? value : scores[atMost(distinct, value + 0.0) - 1];
    }

    @Override
    public Optional<List<Condition>> within(double low, double high) {
      int first = atMost(scores, low);
      int end = atMost(scores, high);
      if (first >= end) {
        return Optional.empty();
      }
      List<Condition> bounds = new ArrayList<>();
      if (first > 0) {
        bounds.add(Threshold.above(column.name(), cutBelow(first)));
      }
      if (end < scores.length) {
        bounds.add(Threshold.atMost(column.name(), cutBelow(end)));
      }
      if (bounds.isEmpty()) {
        bounds.add(new Missing(column.name(), true, true));
      }
      return Optional.of(bounds);
    }

    @Override
    public boolean narrow(double[] interval, Condition condition) {
      if (!(condition instanceof Threshold bound && bound.field().equals(column.name()))) {
        return false;
      }
      int below = atMost(distinct, bound.value());
      double lower = below == 0 ? -REACH : scores[below - 1];
      double upper = below == scores.length ? REACH : scores[below];
      interval[bound.above() ? 0 : 1] = (lower + upper) / 2;
      return true;
    }

    private double cutBelow(int position) {
      return Numbers.shortestBetween(distinct[position - 1], distinct[position]);
    }

    private static int atMost(double[] ascending, double value) {
      int found = Arrays.binarySearch(ascending, value);
      return found >= 0 ? found + 1 : -found - 1;
    }
  }
}
