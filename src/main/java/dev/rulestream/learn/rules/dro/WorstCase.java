package dev.rulestream.learn.rules.dro;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.hipparchus.util.MathArrays;

/** Algorithm 1: the distribution over rows, within a φ-divergence of theirs, with the most loss. */
enum WorstCase {
  CHI_SQUARED,
  KL;

  private static final int BISECTIONS = 40;

  /** Slopes 1/α are searched between e^-30 and e^30. */
  private static final double LOG_REACH = 30;

  /** Rows of equal loss keep their proportions, so the search runs on the few distinct losses. */
  double[] distribution(double[] base, double[] losses, double radius) {
    double[] levels = Arrays.stream(losses).sorted().distinct().toArray();
    double[] masses = new double[levels.length];
    int[] levelOf =
        Arrays.stream(losses).mapToInt(loss -> Arrays.binarySearch(levels, loss)).toArray();
    for (int row = 0; row < base.length; row++) {
      masses[levelOf[row]] += base[row];
    }
    double[] ratios = radius == 0 ? tilted(levels, masses, 0) : worstRatios(levels, masses, radius);
    return IntStream.range(0, base.length)
        .mapToDouble(row -> base[row] * ratios[levelOf[row]])
        .toArray();
  }

  private double[] worstRatios(double[] levels, double[] masses, double radius) {
    double[] allOnTop = new double[levels.length];
    allOnTop[levels.length - 1] = 1 / masses[levels.length - 1];
    if (divergence(masses, allOnTop) <= radius) {
      return allOnTop;
    }
    double low = -LOG_REACH;
    double high = LOG_REACH;
    for (int i = 0; i < BISECTIONS; i++) {
      double middle = (low + high) / 2;
      if (divergence(masses, tilted(levels, masses, Math.exp(middle))) > radius) {
        high = middle;
      } else {
        low = middle;
      }
    }
    return tilted(levels, masses, Math.exp(low));
  }

  /** P / P⁰ at each level by equation (30), with the multiplier λ that makes P sum to 1. */
  private double[] tilted(double[] levels, double[] masses, double slope) {
    double top = levels[levels.length - 1];
    double[] lifts = Arrays.stream(levels).map(level -> slope * (level - top)).toArray();
    if (this == KL) {
      double[] ratios = Arrays.stream(lifts).map(Math::exp).toArray();
      return MathArrays.scale(1 / MathArrays.linearCombination(ratios, masses), ratios);
    }
    // Low levels are clipped to zero, so take in levels from the top while they stay positive.
    double mass = 0;
    double lifted = 0;
    double shift = Double.POSITIVE_INFINITY;
    for (int i = levels.length - 1; i >= 0 && lifts[i] + shift > 0; i--) {
      mass += masses[i];
      lifted += masses[i] * lifts[i];
      shift = (1 - lifted) / mass;
    }
    double found = shift;
    return Arrays.stream(lifts).map(lift -> Math.max(0, lift + found)).toArray();
  }

  private double divergence(double[] masses, double[] ratios) {
    return IntStream.range(0, masses.length).mapToDouble(i -> masses[i] * phi(ratios[i])).sum();
  }

  double phi(double ratio) {
    if (this == CHI_SQUARED) {
      return (ratio - 1) * (ratio - 1);
    }
    return (ratio > 0 ? ratio * Math.log(ratio) : 0) - ratio + 1;
  }
}
