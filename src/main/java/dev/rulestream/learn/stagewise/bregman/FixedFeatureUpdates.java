package dev.rulestream.learn.stagewise.bregman;

import dev.rulestream.optim.Budget;
import dev.rulestream.optim.LinearProgram;
import dev.rulestream.optim.LinearSolution;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Runs one of the paper's updates over a fixed list of features. */
final class FixedFeatureUpdates implements AutoCloseable {
  private final BregmanProblem problem;
  private final List<Feature> features;
  private final BregmanUpdate update;
  private final double smoothing;
  private final double rowNorm;
  private @Nullable LinearProgram program;

  FixedFeatureUpdates(
      BregmanProblem problem, List<Feature> features, BregmanUpdate update, double smoothing) {
    this.problem = problem;
    this.features = features;
    this.update = update;
    this.smoothing = smoothing;
    this.rowNorm =
        update == BregmanUpdate.ITERATIVE_SCALING
            ? RowNorms.largestForOneClass(problem, features)
            : RowNorms.largest(problem, features);
  }

  /** Takes one step, and returns how far the loss is proved to have fallen. */
  double step(Budget budget) {
    List<BregmanProblem.Balance> balances = features.stream().map(problem::balance).toList();
    if (update == BregmanUpdate.ITERATIVE_SCALING) {
      return scaleIteratively(balances);
    }
    List<BregmanProblem.Balance> smoothed =
        balances.stream()
            .map(
                balance ->
                    update == BregmanUpdate.SEQUENTIAL ? problem.overAllRows(balance) : balance)
            .map(balance -> balance.smoothed(smoothing))
            .toList();
    double[] gains = smoothed.stream().mapToDouble(BregmanProblem.Balance::gain).toArray();
    double[] scalings = scalings(gains, budget);
    double fall = 0;
    for (int j = 0; j < gains.length; j++) {
      if (scalings[j] > 0) {
        problem.step(features.get(j), scalings[j] * smoothed.get(j).step());
        fall += scalings[j] * gains[j];
      }
    }
    return fall;
  }

  /** The vector a of Figure 3. */
  private double[] scalings(double[] gains, Budget budget) {
    double[] scalings = new double[gains.length];
    if (update.changesOneFeature()) {
      int best = IntStream.range(0, gains.length).reduce(0, (a, b) -> gains[b] > gains[a] ? b : a);
      scalings[best] = 1;
    } else if (update == BregmanUpdate.PARALLEL) {
      Arrays.fill(scalings, 1 / rowNorm);
    } else if (update == BregmanUpdate.SCALED_SPHERE) {
      double length = Math.sqrt(rowNorm * Arrays.stream(gains).map(gain -> gain * gain).sum());
      Arrays.setAll(scalings, j -> length > 0 ? gains[j] / length : 0);
    } else {
      return bestScalings(gains, budget);
    }
    return scalings;
  }

  private double[] bestScalings(double[] gains, Budget budget) {
    LinearProgram lp = program();
    // Gains vanish near the optimum, and the solver's tolerances are absolute.
    double largest = Arrays.stream(gains).reduce(Double.MIN_NORMAL, Math::max);
    IntStream.range(0, gains.length).forEach(j -> lp.setCost(j, gains[j] / largest));
    LinearSolution solution = lp.solve(budget);
    return solution.hasValues()
        ? solution.values(IntStream.range(0, gains.length).toArray())
        : DoubleStream.generate(() -> 1 / rowNorm).limit(gains.length).toArray();
  }

  private LinearProgram program() {
    if (program == null) {
      program = LinearProgram.continuous(LinearProgram.Sense.MAXIMISE);
      for (int j = 0; j < features.size(); j++) {
        program.addVariable(0, 1, 0);
      }
      for (BitSet row : RowNorms.distinctRows(problem, features)) {
        program.addConstraint(
            -LinearProgram.INFINITY,
            1,
            row.stream().toArray(),
            row.stream().mapToDouble(j -> 1).toArray());
      }
    }
    return program;
  }

  /** Steps by the log of the observed over the expected total of each feature, which is 0 or 1. */
  private double scaleIteratively(List<BregmanProblem.Balance> balances) {
    double fall = 0;
    for (int j = 0; j < features.size(); j++) {
      Feature feature = features.get(j);
      double observed = smoothing;
      for (int row : feature.plus) {
        observed += problem.isClassOf(feature.output, row) ? problem.data().weight(row) : 0;
      }
      double expected =
          Math.max(smoothing, observed - balances.get(j).plus() + balances.get(j).minus());
      double step = Math.log(observed / expected);
      problem.step(feature, step / rowNorm);
      fall += (observed * step - observed + expected) / rowNorm;
    }
    return fall;
  }

  @Override
  public void close() {
    if (program != null) {
      program.close();
    }
  }
}
