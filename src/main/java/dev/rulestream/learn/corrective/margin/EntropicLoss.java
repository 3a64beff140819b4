package dev.rulestream.learn.corrective.margin;

import dev.rulestream.learn.corrective.MergedRows;
import dev.rulestream.learn.corrective.ScoreLoss;
import dev.rulestream.optim.Simplex;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The soft margin smoothed by entropy and negated: −min [d·m + Δ(d, d⁰)/η] over the distributions d
 * ≤ d⁰/outliers, where m are the margins and d⁰ the rows' shares. With no outliers and η = 1 it is
 * ln Σ d⁰·e^−m.
 */
final class EntropicLoss implements ScoreLoss {
  /** Rows this much lighter than their share are left out of a Hessian, which makes it cheap. */
  private static final double NEGLIGIBLE = 1e-7;

  private final double eta;
  private final double outliers;

  /** A solve asks about the same rows many times, and the logarithms would be half of its work. */
  private @Nullable Prepared last;

  EntropicLoss(double eta, double outliers) {
    this.eta = eta;
    this.outliers = outliers;
  }

  @Override
  public Expansion at(MergedRows rows, double[] scores) {
    if (last == null || !last.rows.equals(rows)) {
      last = new Prepared(rows);
    }
    return last.at(rows.signed(scores));
  }

  private final class Prepared {
    private final MergedRows rows;
    private final double[] logShares;
    private final double[] caps;
    private final Simplex distributions;
    private final double logHighestRatio = -Math.log(outliers);

    Prepared(MergedRows rows) {
      this.rows = rows;
      double[] shares = IntStream.range(0, rows.count()).mapToDouble(rows::share).toArray();
      logShares = Arrays.stream(shares).map(Math::log).toArray();
      caps = Arrays.stream(shares).map(share -> share / outliers).toArray();
      distributions = Simplex.capped(caps);
    }

    Expansion at(double[] margins) {
      double[] d = new double[margins.length];
      Arrays.setAll(d, group -> logShares[group] - eta * margins[group]);
      distributions.projectEntropic(d);
      double value = 0;
      double freeMass = Double.MIN_NORMAL;
      double[] curvatures = new double[d.length];
      for (int group = 0; group < d.length; group++) {
        boolean capped = d[group] >= caps[group];
        if (d[group] > 0) {
          double logRatio = capped ? logHighestRatio : Math.log(d[group]) - logShares[group];
          value -= d[group] * (margins[group] + logRatio / eta);
        }
        if (!capped && d[group] > NEGLIGIBLE * rows.share(group)) {
          curvatures[group] = eta * d[group];
          freeMass += d[group];
        }
      }
      double root = Math.sqrt(eta * freeMass);
      double[] coupling = new double[d.length];
      Arrays.setAll(coupling, group -> rows.sign(group) * curvatures[group] / root);
      return new Expansion(value, rows.signed(d), curvatures, List.of(coupling));
    }
  }
}
