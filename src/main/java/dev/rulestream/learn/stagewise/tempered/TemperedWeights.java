package dev.rulestream.learn.stagewise.tempered;

import dev.rulestream.data.Snapshot;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.hipparchus.analysis.UnivariateFunction;
import org.hipparchus.analysis.solvers.BisectionSolver;
import org.hipparchus.util.FastMath;

/**
 * The row weights q of Algorithm 1, and the coefficients of Theorem 2.
 *
 * <p>They are held times m^(1 / (2 − t)), so that they start at 1 and the mean of q^(2 − t) stays
 * 1. The row count m then drops out of every formula, and a row's own weight is a multiplicity.
 */
final class TemperedWeights {
  /** How far a round goes along its hypothesis. */
  enum Step {
    /** The closed form that minimises the bound on the normaliser. */
    BOUND,
    /** The minimiser of the normaliser itself, which leaves the hypothesis with no edge. */
    PROJECTION
  }

  /**
   * What a round did.
   *
   * @param edge ρ, from −1 to 1
   * @param vote α, the coefficient of the hypothesis in the model
   * @param normaliser Z
   */
  record Round(double edge, double vote, double normaliser) {}

  /** Keeps the step finite for a hypothesis that makes no mistake. */
  private static final double GREATEST_EDGE = 1 - 1e-6;

  private static final int MOST_EVALUATIONS = 200;

  private final Temperature temperature;
  private final Step step;
  private final double[] shares;
  private final double[] q;
  private double logNormalisers;

  TemperedWeights(Snapshot data, Temperature temperature, Step step) {
    this.temperature = temperature;
    this.step = step;
    shares = Arrays.stream(data.weights()).map(weight -> weight / data.totalWeight()).toArray();
    q = new double[shares.length];
    Arrays.fill(q, 1);
  }

  double get(int row) {
    return q[row];
  }

  /** What the weak learner sees. It sums to 1. */
  double[] distribution() {
    double total = mean(row -> q[row]);
    return IntStream.range(0, q.length).mapToDouble(row -> shares[row] * q[row] / total).toArray();
  }

  /** Takes a step along a hypothesis, given its value times the label on each row. */
  Round update(double[] margins) {
    double t = temperature.t();
    double range = 0;
    for (int row = 0; row < q.length; row++) {
      if (q[row] > 0) {
        range = Math.max(range, Math.abs(margins[row]) / Math.pow(q[row], 1 - t));
      }
    }
    if (range == 0) {
      return new Round(0, 0, 1);
    }
    double edge = Math.max(-GREATEST_EDGE, Math.min(GREATEST_EDGE, edge(margins, range)));
    double closedForm = temperature.damped(FastMath.atanh(edge)) / range;
    double mu = step == Step.BOUND ? closedForm : projection(margins, Math.abs(closedForm));
    Arrays.setAll(q, row -> temperature.moved(q[row], -mu * margins[row]));
    double normaliser = Math.pow(mean(row -> Math.pow(q[row], 2 - t)), 1 / (2 - t));
    Arrays.setAll(q, row -> q[row] / normaliser);
    double vote = Math.exp((1 - t) * logNormalisers) * mu;
    logNormalisers += Math.log(normaliser);
    return new Round(edge, vote, normaliser);
  }

  /** Rows whose weight is switched off count with the stand-in weight q†. */
  private double edge(double[] margins, double range) {
    double t = temperature.t();
    double standIn =
        IntStream.range(0, q.length)
            .filter(row -> q[row] == 0)
            .mapToDouble(row -> Math.pow(Math.abs(margins[row]) / range, 1 / (1 - t)))
            .max()
            .orElse(0);
    double mass = 1 + mean(row -> q[row] == 0 ? 1 : 0) * Math.pow(standIn, 2 - t);
    return mean(row -> (q[row] == 0 ? standIn : q[row]) * margins[row]) / (mass * range);
  }

  /** Where no row is against the step there is no root, and the guess has to do. */
  private double projection(double[] margins, double guess) {
    UnivariateFunction edgeAfter =
        mu -> mean(row -> temperature.moved(q[row], -mu * margins[row]) * margins[row]);
    double direction = Math.signum(edgeAfter.value(0));
    if (guess == 0 || Arrays.stream(margins).noneMatch(margin -> direction * margin < 0)) {
      return direction * guess;
    }
    double far = direction * guess;
    while (direction * edgeAfter.value(far) > 0) {
      far *= 2;
    }
    // Bisection, since for t > 1 the far end may lie past the pole.
    return new BisectionSolver(1e-10 * Math.abs(far))
        .solve(MOST_EVALUATIONS, edgeAfter, Math.min(0, far), Math.max(0, far));
  }

  private double mean(IntToDoubleFunction value) {
    double sum = 0;
    for (int row = 0; row < q.length; row++) {
      sum += shares[row] * value.applyAsDouble(row);
    }
    return sum;
  }
}
