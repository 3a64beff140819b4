package dev.rulestream.learn.rules.sbrl;

import dev.rulestream.learn.rules.Positions;
import dev.rulestream.optim.Budget;
import java.util.Arrays;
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

  ListSearch(ListPosterior posterior, int maxLength, SplittableRandom random, Budget budget) {
    this.posterior = posterior;
    this.random = random;
    this.budget = budget;
    lengthCap = Math.min(maxLength, posterior.lengthCap());
    runFrom(best, 0);
  }

  int[] best() {
    return best;
  }

  double bestLogPosterior() {
    return bestLogPosterior;
  }

  void runFrom(int[] start, int iterations) {
    ListChain chain = new ListChain(posterior, shortened(start), lengthCap);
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

  /** Drops the rule that is missed least until the list fits the cap. */
  private int[] shortened(int[] start) {
    int[] list = start;
    while (list.length > lengthCap && !budget.expired()) {
      int[] longer = list;
      ListChain chain = new ListChain(posterior, longer, longer.length);
      double[] scores = new double[longer.length];
      Arrays.setAll(scores, j -> chain.score(ListEdit.without(longer, j), j));
      list = ListEdit.without(longer, Positions.ofGreatest(scores));
    }
    return Arrays.copyOf(list, Math.min(list.length, lengthCap));
  }

  private void remember(ListChain chain) {
    if (chain.logPosterior() > bestLogPosterior) {
      best = chain.list();
      bestLogPosterior = chain.logPosterior();
    }
  }
}
