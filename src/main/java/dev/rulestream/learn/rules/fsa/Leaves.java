package dev.rulestream.learn.rules.fsa;

import dev.rulestream.data.Snapshot;
import dev.rulestream.learn.rules.Positions;
import dev.rulestream.model.Condition;
import dev.rulestream.model.Rule;
import dev.rulestream.model.RuleSum;
import dev.rulestream.model.Weights;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.roaringbitmap.RoaringBitmap;

/** A tree with a coefficient for each leaf, and one more for the rows that reach none. */
final class Leaves implements Member {
  private final List<Rule> rules;
  private final short[] leafOf;
  private final double[] shares;

  /** The rules must not overlap on the rows. */
  Leaves(List<Rule> rules, Snapshot data, Map<Condition, RoaringBitmap> covers) {
    this.rules = rules;
    leafOf = new short[data.rowCount()];
    Arrays.fill(leafOf, (short) rules.size());
    for (int leaf = 0; leaf < rules.size(); leaf++) {
      for (int row : rules.get(leaf).cover(data, covers).toArray()) {
        leafOf[row] = (short) leaf;
      }
    }
    shares = products(data.weights());
    Arrays.setAll(shares, leaf -> shares[leaf] / data.totalWeight());
  }

  List<Rule> rules() {
    return rules;
  }

  @Override
  public int width() {
    return rules.size() + 1;
  }

  @Override
  public void addOutput(double[] coefficients, double[] scores) {
    for (int row = 0; row < scores.length; row++) {
      scores[row] += coefficients[leafOf[row]];
    }
  }

  @Override
  public double[] products(double[] byRow) {
    double[] products = new double[width()];
    for (int row = 0; row < byRow.length; row++) {
      products[leafOf[row]] += byRow[row];
    }
    return products;
  }

  /** The paper's group criterion E(β²): the mean square of the output over the rows. */
  @Override
  public double relevance(double[] coefficients) {
    double mean = 0;
    for (int leaf = 0; leaf < shares.length; leaf++) {
      mean += shares[leaf] * coefficients[leaf] * coefficients[leaf];
    }
    return mean;
  }

  /**
   * One leaf goes into the intercept, and the others say how they differ from it. That is a rule
   * less to read, and an event that reaches no leaf is treated as one in the heaviest.
   */
  @Override
  public void addRules(double[] coefficients, RuleSum.Builder sum) {
    int base = shares[rules.size()] > 0 ? rules.size() : Positions.ofGreatest(shares);
    sum.add(Rule.ALWAYS, Weights.of(coefficients[base]));
    for (int leaf = 0; leaf < rules.size(); leaf++) {
      if (shares[leaf] > 0) {
        sum.add(rules.get(leaf), Weights.of(coefficients[leaf] - coefficients[base]));
      }
    }
  }
}
