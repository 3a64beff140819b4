package dev.rulestream.optim;

import java.util.Random;

/** Mean logistic loss over random ±1 columns that resemble each other, as boosting's do. */
final class LogisticProblem implements SmoothFunction {
  final double[][] margins;

  LogisticProblem(int rows, int columns, long seed) {
    Random random = new Random(seed);
    margins = new double[rows][columns];
    for (double[] row : margins) {
      double sign = random.nextDouble() < 0.6 ? 1 : -1;
      for (int j = 0; j < columns; j++) {
        sign = random.nextDouble() < (sign > 0 ? 0.1 : 0.15) ? -sign : sign;
        row[j] = sign;
      }
    }
  }

  @Override
  public double evaluate(double[] point, double[] gradient) {
    double value = 0;
    for (double[] row : margins) {
      double margin = 0;
      for (int j = 0; j < row.length; j++) {
        margin += row[j] * point[j];
      }
      value += MarginLoss.LOGISTIC.value(margin) / margins.length;
      double slope = MarginLoss.LOGISTIC.derivative(margin) / margins.length;
      for (int j = 0; j < row.length; j++) {
        gradient[j] += slope * row[j];
      }
    }
    return value;
  }
}
