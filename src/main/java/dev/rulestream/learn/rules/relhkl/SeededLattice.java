package dev.rulestream.learn.rules.relhkl;

import dev.rulestream.data.Snapshot;
import dev.rulestream.model.RuleSum;
import dev.rulestream.model.WeightedRule;
import dev.rulestream.search.Literal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.roaringbitmap.RoaringBitmap;

/** An active set that holds a previous model's strongest rules, and the weight that each had. */
@SuppressWarnings("ArrayRecordComponent") // Handed over, never compared.
record SeededLattice(Lattice lattice, double[] weights) {
  /** Quantiles move between windows, so old conditions join the propositions. */
  static SeededLattice of(
      Snapshot data, List<Literal> fresh, double depthBase, RuleSum previous, int maxNodes) {
    List<WeightedRule> strongest =
        previous.rules().stream()
            .filter(rule -> !rule.rule().cover(data).isEmpty())
            .sorted(Comparator.comparingDouble(rule -> -Math.abs(rule.weights().lead(1, 0))))
            .limit(maxNodes)
            .toList();
    List<Literal> propositions = new ArrayList<>();
    Map<RoaringBitmap, Integer> byCover = new HashMap<>();
    List<List<Integer>> conjunctions =
        strongest.stream()
            .map(
                rule ->
                    rule.rule().conditions().stream()
                        .map(condition -> place(Literal.of(condition, data), propositions, byCover))
                        .sorted()
                        .distinct()
                        .toList())
            .toList();
    fresh.forEach(literal -> place(literal, propositions, byCover));
    Lattice lattice = new Lattice(propositions, data.rowCount(), depthBase);
    double[] weights = new double[maxNodes + 1];
    for (int i = 0; i < strongest.size(); i++) {
      if (lattice.size() + Math.pow(2, conjunctions.get(i).size()) <= maxNodes) {
        weights[lattice.include(conjunctions.get(i))] = strongest.get(i).weights().lead(1, 0);
      }
    }
    return new SeededLattice(lattice, Arrays.copyOf(weights, lattice.size()));
  }

  /**
   * The position of the proposition with a literal's cover, which is the literal if that is new.
   */
  private static int place(
      Literal literal, List<Literal> propositions, Map<RoaringBitmap, Integer> byCover) {
    int position = byCover.computeIfAbsent(literal.cover(), cover -> propositions.size());
    if (position == propositions.size()) {
      propositions.add(literal);
    }
    return position;
  }
}
