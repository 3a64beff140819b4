package dev.rulestream.learn.rules.sbrl;

import dev.rulestream.data.Snapshot;
import dev.rulestream.learn.rules.Antecedent;
import dev.rulestream.model.Rule;
import dev.rulestream.optim.Budget;
import dev.rulestream.search.Binarizer;
import dev.rulestream.search.Itemsets;
import dev.rulestream.search.Literal;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The pool as the paper mines it: itemsets of categories and coarse bins, class by class. */
final class FrequentAntecedents {
  private static final int QUANTILES = 4;
  private static final int MOST_MINED = 4_000;

  private FrequentAntecedents() {}

  /** Those that cover {@code minSupport} of the weight of some class. */
  static List<Antecedent> mine(Snapshot data, int maxConditions, double minSupport, Budget budget) {
    List<Literal> literals = Binarizer.literals(data, QUANTILES, Binarizer.Negations.NUMERIC);
    double[] classWeights = data.classWeights();
    Map<Rule, Antecedent> found = new LinkedHashMap<>();
    for (int k = 0; k < classWeights.length && !budget.expired(); k++) {
      int label = k;
      double[] weights = new double[data.rowCount()];
      Arrays.setAll(weights, row -> data.label(row) == label ? data.weight(row) : 0);
      Itemsets.Bounds bounds =
          new Itemsets.Bounds(
              minSupport * classWeights[k], maxConditions, MOST_MINED / classWeights.length);
      for (Itemsets.Itemset itemset : Itemsets.mine(literals, weights, bounds, budget)) {
        found.putIfAbsent(itemset.rule(), new Antecedent(itemset.rule(), itemset.cover()));
      }
    }
    return List.copyOf(found.values());
  }
}
