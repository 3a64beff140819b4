package dev.rulestream.learn.rules.sirus;

import dev.rulestream.model.Rule;
import java.util.ArrayList;
import java.util.List;
import org.hipparchus.fraction.BigFraction;

/**
 * The post-treatment of SIRUS: it admits a rule unless that is a linear combination of a constant
 * and the rules admitted before. Such a rule has no variance left once they are regressed out,
 * which an LDLᵀ factorisation in exact fractions tells with no tolerance.
 */
final class RankFilter {
  /** An admitted rule, with its row of L and its entry of D. */
  private record Pivot(
      InputSpace.Region region, List<BigFraction> loadings, BigFraction variance) {}

  private final InputSpace space;
  private final List<Pivot> pivots = new ArrayList<>();

  RankFilter(InputSpace space) {
    this.space = space;
  }

  boolean admit(Rule rule) {
    InputSpace.Region region = space.region(rule);
    BigFraction variance = space.covariance(region, region);
    List<BigFraction> covariances = new ArrayList<>();
    List<BigFraction> loadings = new ArrayList<>();
    for (Pivot pivot : pivots) {
      BigFraction covariance = space.covariance(region, pivot.region());
      for (int j = 0; j < covariances.size(); j++) {
        covariance = covariance.subtract(covariances.get(j).multiply(pivot.loadings().get(j)));
      }
      BigFraction loading = covariance.divide(pivot.variance());
      variance = variance.subtract(loading.multiply(covariance));
      covariances.add(covariance);
      loadings.add(loading);
    }
    boolean independent = variance.getNumerator().signum() != 0;
    if (independent) {
      pivots.add(new Pivot(region, loadings, variance));
    }
    return independent;
  }
}
