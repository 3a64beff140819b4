package dev.rulestream.learn.rules.relhkl;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.hipparchus.util.MathArrays;

/**
 * The regulariser Ω(f) = Σ_v d_v ‖f_D(v)‖_ρ on an active set, and its variational form: for weights
 * η on the simplex, the norm (Σ_w ζ_w^(1-ρ) |f_w|^ρ)^(1/ρ) is at least Ω, and equal at the best η.
 */
final class HierarchicalNorm {
  private final int[][] ancestors;
  private final double[] depthWeights;
  private final double rho;

  /** ρ̄ = ρ / (2 (ρ - 1)). */
  private final double rhoBar;

  HierarchicalNorm(Lattice lattice, double rho) {
    this.rho = rho;
    rhoBar = rho / (2 * (rho - 1));
    ancestors =
        IntStream.range(0, lattice.size()).mapToObj(lattice::ancestors).toArray(int[][]::new);
    depthWeights = lattice.nodes().stream().mapToDouble(lattice::depthWeight).toArray();
  }

  double omega(double[] f) {
    return StatUtils.sum(terms(f));
  }

  /**
   * The η that suits f best. From any η whose inner problem f solves, this is the multiplicative
   * mirror step η_v (-∂g/∂η_v)^(1/ρ), which needs no step size.
   */
  double[] bestEta(double[] f) {
    double[] terms = terms(f);
    return MathArrays.scale(1 / StatUtils.sum(terms), terms);
  }

  /** The weights of the rules' kernels under which an SVM's norm touches η's norm at f. */
  double[] kernelWeights(double[] eta, double[] f) {
    double[] prices = prices(eta);
    double[] powers = each(w -> Math.pow(Math.abs(f[w]), rho));
    double scale = Math.pow(MathArrays.linearCombination(prices, powers), 1 - 2 / rho);
    return each(w -> scale * f[w] * f[w] / powers[w] / prices[w]);
  }

  /**
   * Theorem 3, with the factor 1/ρ̄ that the paper omits: ∂g/∂η at the inner problem's optimum.
   *
   * @param edges s_w, the sum of α_i y_i over the rows that each rule covers
   */
  double[] gradient(double[] eta, double[] edges) {
    // Edges are raised to high powers, so they are scaled to at most 1.
    double unit = Arrays.stream(edges).map(Math::abs).max().orElseThrow() + Double.MIN_NORMAL;
    double[] prices = prices(eta);
    double[] below =
        overDescendants(each(w -> Math.pow(Math.abs(edges[w]) / unit / prices[w], 2 * rhoBar)));
    double[] slopesOfT = each(v -> Math.pow(depthWeights[v] / eta[v], rho) * below[v]);
    double t = MathArrays.linearCombination(eta, slopesOfT);
    return MathArrays.scale(
        t > 0 ? -unit * unit * Math.pow(t, 1 / rhoBar - 1) / (2 * rhoBar) : 0, slopesOfT);
  }

  /**
   * T^(1/ρ̄), the squared dual norm of the edges at η, follows from the gradient by homogeneity.
   */
  private double dualSquare(double[] eta, double[] gradient) {
    return -2 * rhoBar * MathArrays.linearCombination(eta, gradient);
  }

  /** No η gives a larger {@link #dualSquare}: T is concave, so at most its steepest slope. */
  double dualSquareBound(double[] eta, double[] edges) {
    double[] gradient = gradient(eta, edges);
    double mean = MathArrays.linearCombination(eta, gradient);
    return mean == 0
        ? 0
        : dualSquare(eta, gradient) * Math.pow(StatUtils.min(gradient) / mean, 1 / rhoBar);
  }

  /** ζ_w^(1-ρ). */
  private double[] prices(double[] eta) {
    double[] own = each(v -> eta[v] * Math.pow(depthWeights[v] / eta[v], rho));
    double[] prices = new double[own.length];
    for (int w = 0; w < prices.length; w++) {
      for (int v : ancestors[w]) {
        prices[w] += own[v];
      }
    }
    return prices;
  }

  private double[] terms(double[] f) {
    double[] sums = overDescendants(each(w -> Math.pow(Math.abs(f[w]), rho)));
    return each(v -> depthWeights[v] * Math.pow(sums[v], 1 / rho));
  }

  private double[] overDescendants(double[] values) {
    double[] sums = new double[values.length];
    for (int w = 0; w < values.length; w++) {
      for (int v : ancestors[w]) {
        sums[v] += values[w];
      }
    }
    return sums;
  }

  private double[] each(IntToDoubleFunction ofNode) {
    double[] values = new double[ancestors.length];
    Arrays.setAll(values, ofNode);
    return values;
  }
}
