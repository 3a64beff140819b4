package dev.rulestream.learn.rules.relhkl;

import dev.rulestream.data.Sampling;
import dev.rulestream.data.Snapshot;
import dev.rulestream.learn.Calibration;
import dev.rulestream.learn.Fit;
import dev.rulestream.learn.Training;
import dev.rulestream.optim.Budget;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Chooses C by 3-fold cross-validation. Folds stop once they hold enough rows, and the search stops
 * once C is clearly too small.
 */
final class CostSearch {
  private static final int FOLDS = 3;
  private static final int ENOUGH_ROWS = 150;

  /** A C, and the scores that it gave to rows that it was not fitted on. */
  @SuppressWarnings("ArrayRecordComponent") // Handed over, never compared.
  record Choice(double cost, double[][] scores, Snapshot heldOut) {
    /** Counted in rows of the mean weight; a tie between classes is an error. */
    double errors() {
      double wrong =
          IntStream.range(0, scores.length)
              .filter(row -> !isRight(row))
              .mapToDouble(heldOut::weight)
              .sum();
      return wrong * scores.length / heldOut.totalWeight();
    }

    private boolean isRight(int row) {
      return Arrays.stream(scores[row])
              .filter(score -> score >= scores[row][heldOut.label(row)])
              .count()
          == 1;
    }
  }

  private CostSearch() {}

  /**
   * The costs are in falling order, and of equals the middle one wins, as either end is next to a
   * worse or an untried one.
   */
  static Choice choose(
      Training training, List<Double> costs, BiFunction<Training, Double, Fit> learner) {
    Snapshot data = training.data();
    int[] foldOf =
        Sampling.stratifiedFolds(
            IntStream.range(0, data.rowCount()).map(data::label).toArray(), FOLDS, training.seed());
    int folds =
        Math.min(Math.min(FOLDS, data.rowCount()), 1 + FOLDS * ENOUGH_ROWS / data.rowCount());
    List<Snapshot> fitting =
        IntStream.range(0, folds)
            .mapToObj(fold -> data.subset(rows(foldOf, f -> f != fold).toArray()))
            .toList();
    List<Snapshot> held =
        IntStream.range(0, folds)
            .mapToObj(fold -> data.subset(rows(foldOf, f -> f == fold).toArray()))
            .toList();
    Snapshot allHeld =
        data.subset(
            IntStream.range(0, folds).flatMap(fold -> rows(foldOf, f -> f == fold)).toArray());
    List<Choice> best = new ArrayList<>();
    for (double cost : costs) {
      List<double[]> scores = new ArrayList<>();
      for (int fold = 0; fold < folds; fold++) {
        Budget share = training.budget().share(1.0 / (folds - fold) / Math.min(3, costs.size()));
        Fit fit =
            learner.apply(
                training.withData(fitting.get(fold)).withBudget(share).withPrevious(null), cost);
        scores.addAll(Arrays.asList(Calibration.scores(fit.form(), held.get(fold))));
      }
      Choice choice = new Choice(cost, scores.toArray(double[][]::new), allHeld);
      double least = best.isEmpty() ? choice.errors() : best.get(0).errors();
      if (choice.errors() > least + Math.sqrt(least + 1)) {
        break;
      }
      best.removeIf(earlier -> earlier.errors() > choice.errors());
      if (choice.errors() <= least) {
        best.add(choice);
      }
    }
    return best.get(best.size() / 2);
  }

  private static IntStream rows(int[] foldOf, IntPredicate wanted) {
    return IntStream.range(0, foldOf.length).filter(row -> wanted.test(foldOf[row]));
  }
}
