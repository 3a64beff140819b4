package dev.rulestream.monitor.figures;

import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * How well the probability of one class puts its events first.
 *
 * @param ks the widest gap between the shares of positives and of negatives above a threshold
 * @param k the count of positives, at which a perfect ranking has a precision of 1
 */
public record RankingReport(String positive, double auc, double ks, int k, double precisionAtK) {
  /** Null unless both sides occur. Tied scores count as in a random order. */
  static @Nullable RankingReport of(List<Labelled> outcomes, String positive) {
    NavigableMap<Double, int[]> ties = new TreeMap<>();
    outcomes.forEach(
        outcome ->
            ties.computeIfAbsent(outcome.answer().probability(positive), score -> new int[2])[
                outcome.label().equals(positive) ? 1 : 0]++);
    int positives = ties.values().stream().mapToInt(tie -> tie[1]).sum();
    int negatives = outcomes.size() - positives;
    if (positives == 0 || negatives == 0) {
      return null;
    }
    double hits = 0;
    double misses = 0;
    double area = 0;
    double ks = 0;
    double hitsAtK = 0;
    for (int[] tie : ties.descendingMap().values()) {
      int size = tie[0] + tie[1];
      hitsAtK += Math.max(0, Math.min(size, positives - hits - misses)) * tie[1] / size;
      area += tie[0] * (hits + tie[1] / 2.0);
      hits += tie[1];
      misses += tie[0];
      ks = Math.max(ks, Math.abs(hits / positives - misses / negatives));
    }
    return new RankingReport(
        positive, area / positives / negatives, ks, positives, hitsAtK / positives);
  }
}
