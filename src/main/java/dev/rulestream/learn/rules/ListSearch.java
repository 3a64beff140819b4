package dev.rulestream.learn.rules;

import dev.rulestream.optim.Budget;
import java.util.SplittableRandom;

/** Runs chains over rule lists and remembers the best list that any of them visits. */
final class ListSearch {
  private static final int MOST_REDRAWS = 100;

  private final ListPosterior posterior;
  private final SplittableRandom random;
  private final Budget budget;
  private final int lengthCap;
  private int[] best = {};
  private double bestLogPosterior = Double.NEGATIVE_INFINITY;

  ListSearch(ListPosterior posterior, SplittableRandom random, Budget budget) {
    this.posterior = posterior;
    this.random = random;
    this.budget = budget;
    lengthCap = posterior.lengthCap();
    runFrom(best, 0);
  }

  int[] best() {
    return best;
  }

  double bestLogPosterior() {
    return bestLogPosterior;
  }

  void runFrom(int[] start, int iterations) {
    ListChain chain = new ListChain(posterior, start, lengthCap);
    remember(chain);
    for (int i = 0; i < iterations && lengthCap > 0 && !budget.expired(); i++) {
      chain.step(random);
      remember(chain);
    }
  }

  /** Starts from one random rule that, by Theorem 2, could still head the best list. */
  void restart(int iterations) {
    for (int draw = 0; draw < MOST_REDRAWS && lengthCap > 0 && !budget.expired(); draw++) {
      int first = random.nextInt(posterior.poolSize());
      if (posterior.prefixBound(first) >= bestLogPosterior) {
        runFrom(new int[] {first}, iterations);
        return;
      }
    }
  }

  private void remember(ListChain chain) {
    if (chain.logPosterior() > bestLogPosterior) {
      best = chain.list();
      bestLogPosterior = chain.logPosterior();
    }
  }
}
