package dev.rulestream.learn.rules.fsa;

import dev.rulestream.model.RuleSum;
import dev.rulestream.optim.Budget;
import java.util.ArrayList;
import java.util.List;

/**
 * Feature selection with annealing for several sizes at once (Dawer, 2018, Algorithm 2): gradient
 * steps alternate with dropping the least relevant members, on a schedule that falls fast at first.
 *
 * @param iterations N, the steps of the schedule and then again of each size's own fit
 * @param rate μ, how fast the schedule falls
 */
record Annealing(int iterations, int rate) {
  /** The rest of the time is kept for fitting what has been selected. */
  private static final double SELECTING_SHARE = 0.7;

  /** The schedule Mₑ: how many members of the pool are left after a step. */
  int survivors(int pool, int size, int step) {
    return size
        + (int)
            ((long) (pool - size)
                * Math.max(0, iterations - 2 * step)
                / (2L * step * rate + iterations));
  }

  /** A sum for each size, and whether the budget ended the schedule early. */
  record Result(List<RuleSum> sums, boolean hurried) {}

  /** Gives a sum for each of the sizes, which must be in falling order. */
  Result run(Descent descent, int[] sizes, Budget budget) {
    int pool = descent.members().size();
    int smallest = Math.min(pool, sizes[sizes.length - 1]);
    Budget selecting = budget.share(SELECTING_SHARE);
    List<RuleSum> sums = new ArrayList<>();
    boolean hurried = false;
    for (int step = 1; sums.size() < sizes.length; step++) {
      descent.step();
      descent.keep(survivors(pool, smallest, step));
      hurried = selecting.expired();
      int next = step == iterations || hurried ? -1 : survivors(pool, smallest, step + 1);
      while (sums.size() < sizes.length && next < Math.min(pool, sizes[sums.size()])) {
        sums.add(finish(descent.copy(), sizes[sums.size()], budget));
      }
    }
    return new Result(sums, hurried);
  }

  private RuleSum finish(Descent descent, int size, Budget budget) {
    descent.keep(size);
    for (int step = 0; step < iterations && !budget.expired(); step++) {
      descent.step();
    }
    return descent.toSum();
  }
}
