package dev.rulestream.learn.stagewise.gpls;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Partial least squares without deflation, over a design matrix X that gains columns as it goes. A
 * column is +1 on some rows and -1 on the others. Every inner product carries the row weights.
 */
final class LatentComponents {
  /** A direction that shrinks this much when made orthogonal was in the span already. */
  private static final double LEAST_NEW_SHARE = 1e-7;

  /** A latent vector t = Xw of length 1, with its w and its coefficient α. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Component(double[] latent, double[] direction, double alpha) {}

  private final double[] weights;
  private final double mean;
  private final double[] residuals;
  private final List<int[]> columns = new ArrayList<>();
  private final List<Component> components = new ArrayList<>();

  LatentComponents(double[] targets, double[] weights) {
    this.weights = weights;
    double[] ones = new double[weights.length];
    Arrays.fill(ones, 1);
    this.mean = dot(targets, ones) / dot(ones, ones);
    this.residuals = Arrays.stream(targets).map(target -> target - mean).toArray();
  }

  /** Appends the column that is +1 on these rows, and returns its position. */
  int addColumn(int[] rows) {
    columns.add(rows);
    return columns.size() - 1;
  }

  /** Each residual times its row's weight. A column's pre-weight is its product with these. */
  double[] weightedResiduals() {
    return IntStream.range(0, weights.length).mapToDouble(i -> weights[i] * residuals[i]).toArray();
  }

  /**
   * Adds the component whose pre-weights are Xᵀr on the chosen columns and 0 on the others.
   *
   * @return false if that direction holds nothing new
   */
  boolean addComponent(IntPredicate chosen) {
    double[] direction = preWeights(chosen);
    double[] latent = times(direction);
    double lengthBefore = Math.sqrt(dot(latent, latent));
    // One pass of Gram-Schmidt loses orthogonality to rounding; two are enough.
    orthogonalise(direction, latent);
    orthogonalise(direction, latent);
    double length = Math.sqrt(dot(latent, latent));
    if (!(length > LEAST_NEW_SHARE * lengthBefore)) {
      return false;
    }
    Arrays.setAll(direction, p -> direction[p] / length);
    Arrays.setAll(latent, i -> latent[i] / length);
    double alpha = dot(residuals, latent);
    addScaled(residuals, -alpha, latent);
    components.add(new Component(latent, direction, alpha));
    return true;
  }

  double mean() {
    return mean;
  }

  /** β = Σ α w, one for each column. */
  double[] coefficients() {
    double[] beta = new double[columns.size()];
    components.forEach(component -> addScaled(beta, component.alpha, component.direction));
    return beta;
  }

  List<double[]> latentVectors() {
    return components.stream().map(component -> component.latent).toList();
  }

  double squaredError() {
    return dot(residuals, residuals);
  }

  /** The squared error of the first component, the first two and so on, under other row weights. */
  double[] errorAfterEachComponent(double[] otherWeights) {
    double[] left = residuals.clone();
    double[] errors = new double[components.size()];
    for (int m = errors.length - 1; m >= 0; m--) {
      for (int row = 0; row < left.length; row++) {
        errors[m] += otherWeights[row] * left[row] * left[row];
      }
      addScaled(left, components.get(m).alpha, components.get(m).latent);
    }
    return errors;
  }

  private double[] preWeights(IntPredicate chosen) {
    double[] weighted = weightedResiduals();
    double total = Arrays.stream(weighted).sum();
    double[] preWeights = new double[columns.size()];
    for (int p = 0; p < preWeights.length; p++) {
      if (chosen.test(p)) {
        preWeights[p] = -total;
        for (int row : columns.get(p)) {
          preWeights[p] += 2 * weighted[row];
        }
      }
    }
    return preWeights;
  }

  private double[] times(double[] direction) {
    double[] product = new double[weights.length];
    Arrays.fill(product, -Arrays.stream(direction).sum());
    for (int p = 0; p < direction.length; p++) {
      for (int row : columns.get(p)) {
        product[row] += 2 * direction[p];
      }
    }
    return product;
  }

  private void orthogonalise(double[] direction, double[] latent) {
    for (Component earlier : components) {
      double overlap = dot(earlier.latent, latent);
      addScaled(direction, -overlap, earlier.direction);
      addScaled(latent, -overlap, earlier.latent);
    }
  }

  private double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += weights[i] * a[i] * b[i];
    }
    return sum;
  }

  /** The addend may be the shorter, as the direction of an earlier round is. */
  private static void addScaled(double[] sum, double factor, double[] addend) {
    for (int i = 0; i < addend.length; i++) {
      sum[i] += factor * addend[i];
    }
  }
}
