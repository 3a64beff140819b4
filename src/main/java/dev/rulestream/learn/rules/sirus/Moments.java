package dev.rulestream.learn.rules.sirus;

import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.hipparchus.util.MathArrays;

/**
 * Weighted sums of the products of a constant, the target and the rules' indicators. A linear fit
 * and its squared error need nothing else, so cross-validation reads each row only once.
 */
final class Moments {
  private static final int ONE = 0;
  private static final int TARGET = 1;
  private static final int FIRST_RULE = 2;

  private final double[][] sums;

  Moments(int rules) {
    sums = new double[FIRST_RULE + rules][FIRST_RULE + rules];
  }

  int rules() {
    return sums.length - FIRST_RULE;
  }

  void addRow(double weight, double target, IntPredicate ruleHolds) {
    double[] values = new double[sums.length];
    values[ONE] = 1;
    values[TARGET] = target;
    for (int rule = 0; rule < rules(); rule++) {
      values[FIRST_RULE + rule] = ruleHolds.test(rule) ? 1 : 0;
    }
    for (int i = 0; i < values.length; i++) {
      for (int j = 0; values[i] != 0 && j < values.length; j++) {
        sums[i][j] += weight * values[i] * values[j];
      }
    }
  }

  void addAll(Moments other) {
    for (int i = 0; i < sums.length; i++) {
      for (int j = 0; j < sums.length; j++) {
        sums[i][j] += other.sums[i][j];
      }
    }
  }

  double weight() {
    return sums[ONE][ONE];
  }

  double meanTarget() {
    return mean(TARGET);
  }

  double support(int rule) {
    return mean(FIRST_RULE + rule);
  }

  double covariance(int first, int second) {
    return centred(FIRST_RULE + first, FIRST_RULE + second);
  }

  double covarianceWithTarget(int rule) {
    return centred(FIRST_RULE + rule, TARGET);
  }

  /** The mean target where a rule holds less that elsewhere; 0 if it does not part the rows. */
  double contrast(int rule) {
    double variance = covariance(rule, rule);
    return variance > 1e-12 ? covarianceWithTarget(rule) / variance : 0;
  }

  /** The weighted sum of squared errors of an intercept plus an amount for each rule that holds. */
  double squaredError(double intercept, double[] amounts) {
    double[] residual = new double[sums.length];
    System.arraycopy(amounts, 0, residual, FIRST_RULE, amounts.length);
    residual[ONE] = intercept;
    residual[TARGET] = -1;
    return IntStream.range(0, sums.length)
        .mapToDouble(i -> residual[i] * MathArrays.linearCombination(sums[i], residual))
        .sum();
  }

  private double mean(int i) {
    return sums[ONE][i] / weight();
  }

  private double centred(int i, int j) {
    return sums[i][j] / weight() - mean(i) * mean(j);
  }
}
