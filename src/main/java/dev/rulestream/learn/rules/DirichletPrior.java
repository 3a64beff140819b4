package dev.rulestream.learn.rules;

import dev.rulestream.model.Evidence;
import dev.rulestream.model.Weights;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.stat.StatUtils;
import org.hipparchus.distribution.continuous.BetaDistribution;
import org.hipparchus.special.Gamma;

/** A symmetric Dirichlet prior on the class probabilities of one rule. Counts may be fractions. */
public final class DirichletPrior {
  private static final double TAIL = 0.025;

  private final double alpha;
  private final double alphaSum;
  private final double logGammaAlpha;
  private final double logGammaAlphaSum;

  /** Spreads imaginary rows evenly over the classes. */
  public DirichletPrior(double priorRows, int classes) {
    alpha = priorRows / classes;
    alphaSum = priorRows;
    logGammaAlpha = Gamma.logGamma(alpha);
    logGammaAlphaSum = Gamma.logGamma(alphaSum);
  }

  /** The log probability of the labels that one rule captures; 0 if it captures none. */
  public double logLikelihood(double[] counts) {
    double total = 0;
    double sum = 0;
    for (double count : counts) {
      if (count > 0) {
        total += count;
        sum += Gamma.logGamma(count + alpha) - logGammaAlpha;
      }
    }
    return total == 0 ? 0 : sum + logGammaAlphaSum - Gamma.logGamma(total + alphaSum);
  }

  /**
   * The most that any rules can make of these labels: one pure rule for each class. A Dirichlet's
   * coordinates are negatively associated, so parting classes never hurts, and powers of one
   * coordinate are positively associated, so neither does joining pure rules.
   */
  public double logLikelihoodBound(double[] counts) {
    return Arrays.stream(counts).map(count -> logLikelihood(new double[] {count})).sum();
  }

  public Weights posteriorMean(double[] counts) {
    double total = StatUtils.sum(counts) + alphaSum;
    return Weights.of(Arrays.stream(counts).map(count -> (count + alpha) / total).toArray());
  }

  /** For each class, the central 95% of its marginal posterior. */
  public List<Evidence.Interval> credibleIntervals(double[] counts) {
    double total = StatUtils.sum(counts);
    return Arrays.stream(counts)
        .mapToObj(count -> new BetaDistribution(count + alpha, total - count + (alphaSum - alpha)))
        .map(
            beta ->
                new Evidence.Interval(
                    beta.inverseCumulativeProbability(TAIL),
                    beta.inverseCumulativeProbability(1 - TAIL)))
        .toList();
  }
}
