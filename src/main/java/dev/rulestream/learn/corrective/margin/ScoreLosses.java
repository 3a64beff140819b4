package dev.rulestream.learn.corrective.margin;

import dev.rulestream.data.Snapshot;
import dev.rulestream.learn.corrective.ScoreLoss;
import dev.rulestream.learn.corrective.ScoreLoss.Expansion;
import dev.rulestream.optim.MarginLoss;
import dev.rulestream.optim.Simplex;
import java.util.Arrays;
import java.util.List;

/** The smooth losses, each a weighted mean over the rows. */
final class ScoreLosses {
  /** Rows this much lighter than their share are left out of a Hessian, which makes it cheap. */
  private static final double NEGLIGIBLE = 1e-7;

  private ScoreLosses() {}

  /** Σ l(y·F). */
  static ScoreLoss ofMargins(MarginLoss loss) {
    return (rows, scores) -> {
      double value = 0;
      double[] pulls = new double[scores.length];
      double[] curvatures = new double[scores.length];
      for (int group = 0; group < scores.length; group++) {
        double margin = rows.sign(group) * scores[group];
        value += rows.share(group) * loss.value(margin);
        pulls[group] = -rows.share(group) * rows.sign(group) * loss.derivative(margin);
        curvatures[group] = rows.share(group) * loss.secondDerivative(margin);
      }
      return new Expansion(value, pulls, curvatures, List.of());
    };
  }

  /** Half the squared residual up to the knee, and linear beyond. */
  static ScoreLoss huber(Snapshot data, double knee) {
    return (rows, scores) -> {
      double value = 0;
      double[] pulls = new double[scores.length];
      double[] curvatures = new double[scores.length];
      for (int group = 0; group < scores.length; group++) {
        double residual = data.target(rows.row(group)) - scores[group];
        double clipped = Math.max(-knee, Math.min(knee, residual));
        value += rows.share(group) * clipped * (residual - clipped / 2);
        pulls[group] = rows.share(group) * clipped;
        curvatures[group] = Math.abs(residual) < knee ? rows.share(group) : 0;
      }
      return new Expansion(value, pulls, curvatures, List.of());
    };
  }

  /**
   * The soft margin smoothed by entropy and negated: −min [d·m + Δ(d, d⁰)/η] over the distributions
   * d ≤ d⁰/outliers, where m are the margins and d⁰ the rows' shares. With no outliers and η = 1 it
   * is ln Σ d⁰·e^−m.
   */
  static ScoreLoss entropic(double eta, double outliers) {
    return (rows, scores) -> {
      double[] margins = rows.signed(scores);
      double[] caps = new double[scores.length];
      Arrays.setAll(caps, group -> rows.share(group) / outliers);
      double[] d = new double[scores.length];
      Arrays.setAll(d, group -> Math.log(rows.share(group)) - eta * margins[group]);
      Simplex.capped(caps).projectEntropic(d);

      double value = 0;
      double[] curvatures = new double[d.length];
      for (int group = 0; group < d.length; group++) {
        double ratio = d[group] / rows.share(group);
        value -= ratio > 0 ? d[group] * (margins[group] + Math.log(ratio) / eta) : 0;
        curvatures[group] = ratio > NEGLIGIBLE && d[group] < caps[group] ? eta * d[group] : 0;
      }
      double root = Math.sqrt(Arrays.stream(curvatures).sum() + Double.MIN_NORMAL);
      double[] coupling = Arrays.stream(rows.signed(curvatures)).map(c -> c / root).toArray();
      return new Expansion(value, rows.signed(d), curvatures, List.of(coupling));
    };
  }
}
