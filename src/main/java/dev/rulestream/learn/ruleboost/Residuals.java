package dev.rulestream.learn.ruleboost;

/** For each row, how the loss falls and how it curves along one direction in class space. */
final class Residuals {
  final double[] slopes;
  final double[] curvatures;

  Residuals(int rows) {
    slopes = new double[rows];
    curvatures = new double[rows];
  }
}
