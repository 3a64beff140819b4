package dev.rulestream.learn.rules.dro;

import dev.rulestream.data.Snapshot;
import dev.rulestream.optim.Budget;
import dev.rulestream.optim.LinearProgram;
import dev.rulestream.optim.LinearSolution;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The program (11) to (14): the mix of rule sets with the least hinge loss within a total cost. The
 * usual relaxation of that limit is nearly void, so this branches on the sets that the unlimited
 * linear program uses: the lightest is first banned, then paid for.
 */
final class MixSelection implements AutoCloseable {
  private static final double TOLERANCE = 1e-7;

  /** A linear program's optimum, with a share for each set. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Relaxed(double loss, double[] shares) {}

  private final List<RuleSet> sets;
  private final LinearProgram program = LinearProgram.continuous(LinearProgram.Sense.MAXIMISE);

  /** In the dual form each set is a constraint, and lifting it bans the set. */
  private final int[] constraints;

  private final BitSet lifted = new BitSet();
  private Mix best = Mix.NONE;
  private int solvesLeft;

  /** The margin is Δ: how far beyond one half a row's score must be to cost nothing. */
  MixSelection(Snapshot data, double[] weights, List<RuleSet> sets, double margin) {
    this.sets = sets;
    RowGroups groups = new RowGroups(data, weights, sets.stream().map(RuleSet::cover).toList());
    // The empty set's constraint is that this is not negative.
    int bestEdge = program.addVariable(0, LinearProgram.INFINITY, -1);
    int[] duals = new int[groups.count()];
    Arrays.setAll(
        duals,
        g ->
            program.addVariable(0, groups.weight(g), margin + (groups.isPositive(g) ? 0.5 : -0.5)));
    constraints = new int[sets.size()];
    for (int k = 0; k < constraints.length; k++) {
      int constraint = program.addConstraint(-LinearProgram.INFINITY, 0);
      program.setCoefficient(constraint, bestEdge, -1);
      groups
          .inside(k)
          .forEach(
              g -> program.setCoefficient(constraint, duals[g], groups.isPositive(g) ? 1 : -1));
      constraints[k] = constraint;
    }
  }

  /** The incumbent, unless a mix is better. Exact if neither limit ends the search. */
  Mix improve(Mix incumbent, int maxCost, int maxSolves, Budget budget) {
    best = incumbent;
    solvesLeft = maxSolves;
    explore(new BitSet(), new BitSet(), maxCost, null, budget);
    return best;
  }

  private void explore(
      BitSet bannedAbove, BitSet paid, int room, @Nullable Relaxed parent, Budget budget) {
    BitSet banned = (BitSet) bannedAbove.clone();
    IntStream.range(0, sets.size())
        .filter(k -> !paid.get(k) && sets.get(k).cost() > room)
        .forEach(banned::set);
    Relaxed relaxed =
        parent != null && used(parent).noneMatch(banned::get) ? parent : solve(banned, budget);
    if (relaxed == null || relaxed.loss() >= best.loss() - TOLERANCE) {
      return;
    }
    int[] unpaid = used(relaxed).filter(k -> !paid.get(k)).toArray();
    if (Arrays.stream(unpaid).map(k -> sets.get(k).cost()).sum() <= room) {
      best =
          new Mix(
              used(relaxed).mapToObj(sets::get).toList(),
              used(relaxed).mapToObj(k -> relaxed.shares()[k]).toList(),
              relaxed.loss());
      return;
    }
    int lightest =
        Arrays.stream(unpaid)
            .boxed()
            .min(Comparator.comparingDouble(k -> relaxed.shares()[k] / sets.get(k).cost()))
            .orElseThrow();
    explore(with(banned, lightest), paid, room, relaxed, budget);
    explore(banned, with(paid, lightest), room - sets.get(lightest).cost(), relaxed, budget);
  }

  private @Nullable Relaxed solve(BitSet banned, Budget budget) {
    if (solvesLeft-- <= 0) {
      return null;
    }
    lifted.xor(banned);
    lifted.stream()
        .forEach(
            k ->
                program.setConstraintBounds(
                    constraints[k],
                    -LinearProgram.INFINITY,
                    banned.get(k) ? LinearProgram.INFINITY : 0));
    lifted.clear();
    lifted.or(banned);
    LinearSolution solution = program.solve(budget);
    return solution.isOptimal()
        ? new Relaxed(solution.objective(), solution.duals(constraints))
        : null;
  }

  private static IntStream used(Relaxed relaxed) {
    return IntStream.range(0, relaxed.shares().length).filter(k -> relaxed.shares()[k] > TOLERANCE);
  }

  private static BitSet with(BitSet bits, int one) {
    BitSet more = (BitSet) bits.clone();
    more.set(one);
    return more;
  }

  @Override
  public void close() {
    program.close();
  }
}
