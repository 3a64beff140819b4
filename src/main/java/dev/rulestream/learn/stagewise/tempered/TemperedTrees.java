package dev.rulestream.learn.stagewise.tempered;

import dev.rulestream.data.Column;
import dev.rulestream.data.Snapshot;
import dev.rulestream.model.Category;
import dev.rulestream.model.Condition;
import dev.rulestream.model.Rule;
import dev.rulestream.model.Threshold;
import dev.rulestream.optim.Budget;
import dev.rulestream.search.Gain;
import dev.rulestream.search.RowStatistics;
import dev.rulestream.search.Split;
import dev.rulestream.search.SplitSearch;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import org.roaringbitmap.RoaringBitmap;

/** Trees for one distribution over the rows, grown by the tempered loss, heaviest leaf first. */
final class TemperedTrees {
  /** A class with less than this part of a leaf's weight is a rounding error. */
  private static final double ROUNDING = 1e-11;

  /** A leaf with its rows, and their weight in each class. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Leaf(Rule rule, int[] rows, double negative, double positive) {
    double weight() {
      return negative + positive;
    }
  }

  private final Snapshot data;
  private final Temperature temperature;
  private final double smoothing;
  private final RowStatistics statistics;
  private final SplitSearch search;

  /**
   * The distribution must sum to 1.
   *
   * @param smoothing added to both classes of a leaf. Without it, pure leaves are barred.
   */
  TemperedTrees(Snapshot data, double[] distribution, Temperature temperature, double smoothing) {
    this.data = data;
    this.temperature = temperature;
    this.smoothing = smoothing;
    statistics = RowStatistics.byClass(data, distribution);
    search = new SplitSearch(data, statistics);
  }

  /** The root is split whatever the budget. */
  List<Leaf> grow(int leafCount, Budget budget) {
    List<Leaf> leaves = new ArrayList<>();
    Queue<Leaf> open = new PriorityQueue<>(Comparator.comparingDouble(leaf -> -leaf.weight()));
    open.add(leaf(Rule.ALWAYS, search.allRows()));
    do {
      Leaf heaviest = open.remove();
      Split split =
          isPure(heaviest.negative(), heaviest.positive())
              ? null
              : search.best(heaviest.rows(), Gain.symmetric(this::gain), budget);
      if (split == null) {
        leaves.add(heaviest);
      } else {
        open.add(leaf(heaviest.rule().and(split.condition()), split.rowsInside(heaviest.rows())));
        open.add(leaf(heaviest.rule().and(otherSide(split)), split.rowsOutside(heaviest.rows())));
      }
    } while (!open.isEmpty() && leaves.size() + open.size() < leafCount && !budget.expired());
    leaves.addAll(open);
    return leaves;
  }

  /** An earlier tree's leaves on these rows, without those that are now empty or barred. */
  List<Leaf> refit(List<Rule> rules) {
    Map<Condition, RoaringBitmap> covers = new HashMap<>();
    return rules.stream()
        .map(rule -> leaf(rule, rule.cover(data, covers).toArray()))
        .filter(leaf -> isAllowed(leaf.negative(), leaf.positive()))
        .toList();
  }

  /** From 0 to 1. Rows that reach no leaf count as a toss-up. */
  double risk(List<Leaf> tree) {
    return 1
        - tree.stream()
            .mapToDouble(leaf -> leaf.weight() - temperature.risk(leaf.negative(), leaf.positive()))
            .sum();
  }

  double value(Leaf leaf) {
    return temperature.damped(
        Math.log((leaf.positive() + smoothing) / (leaf.negative() + smoothing)) / 2);
  }

  private Leaf leaf(Rule rule, int[] rows) {
    double[] sums = statistics.sums(rows);
    return new Leaf(rule, rows, sums[0], sums[1]);
  }

  private double gain(double[] inside, double[] outside) {
    return isAllowed(inside[0], inside[1]) && isAllowed(outside[0], outside[1])
        ? -temperature.risk(inside[0], inside[1]) - temperature.risk(outside[0], outside[1])
        : Double.NEGATIVE_INFINITY;
  }

  private boolean isAllowed(double negative, double positive) {
    return negative + positive > ROUNDING && (smoothing > 0 || !isPure(negative, positive));
  }

  private static boolean isPure(double negative, double positive) {
    return Math.min(negative, positive) <= ROUNDING * (negative + positive);
  }

  /** Says "or missing" only if the column has gaps. Otherwise the tree has no vote on a gap. */
  private Condition otherSide(Split split) {
    Condition opposite = split.condition().negate();
    Column column = split.column();
    if (column.hasMissing()) {
      return opposite;
    }
    if (opposite instanceof Threshold test) {
      return new Threshold(test.field(), test.above(), test.value(), false);
    }
    return opposite instanceof Category test
        ? new Category(test.field(), test.values(), test.negated(), false)
        : opposite;
  }
}
