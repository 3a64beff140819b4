package dev.rulestream.search.graph;

import dev.rulestream.optim.Budget;

/** The work that one subgraph search may still do: a count of edges tried, and a time. */
final class SearchEffort {
  private static final int WORK_PER_CLOCK_CHECK = 50_000;

  private final Budget budget;
  private long left;
  private long nextClockCheck;
  private boolean skipped;

  SearchEffort(long work, Budget budget) {
    this.budget = budget;
    this.left = work;
    this.nextClockCheck = work;
  }

  void spend(int work) {
    left -= work;
    if (left < nextClockCheck) {
      nextClockCheck = left - WORK_PER_CLOCK_CHECK;
      left = budget.expired() ? 0 : left;
    }
  }

  boolean isSpent() {
    return left <= 0;
  }

  /** Notes that some patterns or embeddings were passed over, so that nothing is proved. */
  void skip() {
    skipped = true;
  }

  boolean sawEverything() {
    return !skipped;
  }
}
