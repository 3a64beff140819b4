package dev.rulestream.search;

import dev.rulestream.data.Snapshot;
import dev.rulestream.optim.Budget;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * A seeded source of trees, each grown on its own sample of the rows. Rows are drawn with equal
 * chances and keep their weights.
 */
public final class Forest {
  private final Snapshot data;
  private final TreeGrower grower;
  private final SplittableRandom random;
  private final int sampleSize;
  private final boolean replacing;

  private Forest(Snapshot data, Tree.Options options, double fraction, boolean replacing) {
    if (!(fraction > 0 && fraction <= 1)) {
      throw new IllegalArgumentException("cannot sample " + fraction + " of the rows");
    }
    this.data = data;
    this.grower = new TreeGrower(data, options);
    this.random = new SplittableRandom(options.seed()).split();
    this.sampleSize = (int) Math.ceil(fraction * data.rowCount());
    this.replacing = replacing;
  }

  /** Each tree draws as many rows as there are, with replacement. */
  public static Forest bootstrap(Snapshot data, Tree.Options options) {
    return new Forest(data, options, 1, true);
  }

  /** Each tree draws a fraction of the rows, without replacement. */
  public static Forest subsample(Snapshot data, Tree.Options options, double fraction) {
    return new Forest(data, options, fraction, false);
  }

  public Tree next(Budget budget) {
    return grower.grow(replacing ? drawWithReplacement() : drawWithoutReplacement(), budget);
  }

  /** The next trees: fewer than asked if the budget ends, but at least one. */
  public List<Tree> grow(int count, Budget budget) {
    List<Tree> trees = new ArrayList<>();
    while (trees.size() < count && (trees.isEmpty() || !budget.expired())) {
      trees.add(next(budget));
    }
    return trees;
  }

  private double[] drawWithReplacement() {
    double[] weights = new double[data.rowCount()];
    for (int draw = 0; draw < sampleSize; draw++) {
      int row = random.nextInt(weights.length);
      weights[row] += data.weight(row);
    }
    return weights;
  }

  private double[] drawWithoutReplacement() {
    double[] weights = new double[data.rowCount()];
    int wanted = sampleSize;
    for (int row = 0; row < weights.length; row++) {
      if (random.nextInt(weights.length - row) < wanted) {
        weights[row] = data.weight(row);
        wanted--;
      }
    }
    return weights;
  }
}
