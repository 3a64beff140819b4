package dev.rulestream.learn.stagewise.bregman;

import dev.rulestream.data.Snapshot;
import dev.rulestream.model.RuleSum;
import dev.rulestream.model.Weights;
import dev.rulestream.optim.LogSpace;
import dev.rulestream.optim.MarginLoss;

/**
 * An additive model f = Σ λ_j h_j on the training rows, with the weights q that its loss gives
 * them. The paper's matrix M is never built. Two classes have one output; more have one each.
 */
final class BregmanProblem {
  /** W⁺ and W⁻: the weight of the rows of M on which a feature is positive, and negative. */
  record Balance(double plus, double minus) {
    Balance smoothed(double by) {
      return new Balance(plus + by, minus + by);
    }

    /** d_j. */
    double step() {
      return Math.log(plus / minus) / 2;
    }

    /** b_j, the least that the loss falls by that step. */
    double gain() {
      double gap = Math.sqrt(plus) - Math.sqrt(minus);
      return gap * gap;
    }
  }

  private final Snapshot data;
  private final BregmanLoss loss;
  private final RuleSum.Builder sum;
  private final double[][] scores;

  /** By output and row, the weight q that gains if the score rises, and that gains if it falls. */
  private final double[][] up;

  private final double[][] down;

  private boolean stale = true;
  private double total;

  BregmanProblem(Snapshot data, BregmanLoss loss) {
    this.data = data;
    this.loss = loss;
    this.sum = RuleSum.builder(data.classCount());
    int outputs = data.classCount() == 2 ? 1 : data.classCount();
    this.scores = new double[outputs][data.rowCount()];
    this.up = new double[outputs][data.rowCount()];
    this.down = new double[outputs][data.rowCount()];
  }

  Snapshot data() {
    return data;
  }

  int outputs() {
    return scores.length;
  }

  /** Whether a row of M compares two outputs, the true class and another. */
  boolean comparesOutputs() {
    return outputs() > 1 && loss != BregmanLoss.EXPONENTIAL_MH;
  }

  boolean isClassOf(int output, int row) {
    return data.label(row) == (outputs() == 1 ? 1 : output);
  }

  /** Adds to a feature's λ. */
  void step(Feature feature, double delta) {
    feature.addTo(scores[feature.output], delta, -delta);
    feature.addTo(
        sum,
        outputs() == 1
            ? Weights.binary(logOddsPerUnit() * delta)
            : Weights.single(outputs(), feature.output, logOddsPerUnit() * delta));
    stale = true;
  }

  /** The λ that a rule's weights in {@link #toRuleSum} stand for. */
  double lambda(Weights weights, int output) {
    return (outputs() == 1 ? weights.lead(1, 0) : weights.get(output)) / logOddsPerUnit();
  }

  /** In log-odds, which at the optimum of an exponential loss are twice f. */
  RuleSum toRuleSum() {
    return sum.build();
  }

  /** Valid until the next step. */
  double[] up(int output) {
    refresh();
    return up[output];
  }

  double[] down(int output) {
    refresh();
    return down[output];
  }

  /** Z = Σ q. */
  private double total() {
    refresh();
    return total;
  }

  Balance balance(Feature feature) {
    double[] raising = up(feature.output);
    double[] lowering = down(feature.output);
    double plus = 0;
    double minus = 0;
    for (int row : feature.plus) {
      plus += raising[row];
      minus += lowering[row];
    }
    for (int row : feature.minus) {
      plus += lowering[row];
      minus += raising[row];
    }
    return new Balance(plus, minus);
  }

  /**
   * (Z + r) / 2 and (Z - r) / 2. Figure 2 is the unit update on these: the rows where the feature
   * is 0 count half for it and half against.
   */
  Balance overAllRows(Balance balance) {
    return balance.smoothed(Math.max(0, total() - balance.plus() - balance.minus()) / 2);
  }

  /** The weighted sum over the rows. */
  double loss() {
    if (loss != BregmanLoss.LOGISTIC) {
      return total();
    }
    double value = 0;
    double[] logits = new double[data.classCount()];
    for (int row = 0; row < data.rowCount(); row++) {
      for (int output = 0; output < outputs(); output++) {
        logits[outputs() == 1 ? 1 : output] = scores[output][row];
      }
      value += data.weight(row) * (LogSpace.logSumExp(logits) - logits[data.label(row)]);
    }
    return value;
  }

  private double logOddsPerUnit() {
    return loss == BregmanLoss.LOGISTIC ? 1 : 2;
  }

  /** From the scores, since the paper's recursion on q sticks at 0 or 1 in floating point. */
  private void refresh() {
    if (!stale) {
      return;
    }
    total = 0;
    double[] q = new double[outputs()];
    for (int row = 0; row < data.rowCount(); row++) {
      if (comparesOutputs()) {
        weighRivals(row, q);
      } else {
        weighEachOutput(row);
      }
    }
    stale = false;
  }

  private void weighEachOutput(int row) {
    MarginLoss margin = loss == BregmanLoss.LOGISTIC ? MarginLoss.LOGISTIC : MarginLoss.EXPONENTIAL;
    for (int output = 0; output < outputs(); output++) {
      boolean own = isClassOf(output, row);
      double q =
          -data.weight(row) * margin.derivative(own ? scores[output][row] : -scores[output][row]);
      (own ? up : down)[output][row] = q;
      total += q;
    }
  }

  private void weighRivals(int row, double[] q) {
    int label = data.label(row);
    for (int k = 0; k < q.length; k++) {
      double margin = scores[label][row] - scores[k][row];
      q[k] = loss == BregmanLoss.LOGISTIC ? -margin : -MarginLoss.EXPONENTIAL.derivative(margin);
    }
    if (loss == BregmanLoss.LOGISTIC) {
      LogSpace.softmaxInPlace(q);
    }
    double rivals = 0;
    for (int k = 0; k < q.length; k++) {
      down[k][row] = k == label ? 0 : data.weight(row) * q[k];
      rivals += down[k][row];
    }
    up[label][row] = rivals;
    total += rivals;
  }
}
