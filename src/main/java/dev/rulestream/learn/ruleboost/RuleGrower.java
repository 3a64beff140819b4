package dev.rulestream.learn.ruleboost;

import static java.util.Objects.requireNonNull;

import dev.rulestream.data.CategoricalColumn;
import dev.rulestream.data.Column;
import dev.rulestream.data.NumericColumn;
import dev.rulestream.data.Snapshot;
import dev.rulestream.model.Category;
import dev.rulestream.model.Condition;
import dev.rulestream.model.Missing;
import dev.rulestream.model.Threshold;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** Grows one rule, a condition at a time, towards the largest fall in the loss. */
final class RuleGrower {
  private static final double LEAST_GAIN = 0.1;

  /** One more condition must raise a rule's gain by this factor. */
  private static final double LEAST_GROWTH = 1.05;

  private static final int MOST_CATEGORIES = 20;

  /** Each condition is sought among a random share of the fields, which varies the rules. */
  private static final double FIELD_SHARE = 0.4;

  private static final int LEAST_FIELDS = 3;

  private final Snapshot data;
  private final List<Column> columns;
  private final CoveredRule always;
  private final int mostConditions;
  private final double penalty;
  private final SplittableRandom random;
  private final long[] histogram;
  private final long[] gathered;

  // The state of the search under way, in the residuals' fixed-point unit.
  private double plainDamping;
  private double damping;

  private double bestGain;
  private double inverseCurvature;
  private @Nullable Condition best;

  RuleGrower(Snapshot data, int mostConditions, double penalty, SplittableRandom random) {
    this.data = data;
    this.columns = new ArrayList<>(data.columns());
    this.always = CoveredRule.always(data);
    this.mostConditions = mostConditions;
    this.penalty = penalty;
    this.random = random;
    histogram = new long[data.columns().stream().mapToInt(Column::binCount).max().orElse(0)];
    gathered = new long[data.rowCount()];
  }

  /** Null if no rule helps. */
  @Nullable CoveredRule grow(Residuals residuals) {
    CoveredRule rule = always;
    plainDamping = penalty / residuals.unit;
    damping = plainDamping;
    bestGain = LEAST_GAIN / residuals.unit;
    for (int depth = 0; depth < mostConditions; depth++) {
      int[] rows = rule.rows;
      long total = 0;
      for (int i = 0; i < rows.length; i++) {
        gathered[i] = residuals.packed[rows[i]];
        total += gathered[i];
      }
      if (depth == 0) {
        inverseCurvature = 1 / Residuals.curvature(total);
      } else {
        bestGain *= LEAST_GROWTH;
      }
      Condition condition = bestCondition(rows, total);
      if (condition == null) {
        break;
      }
      rule = rule.and(depth == 0 ? eitherSide(condition) : condition, data);
      damping += plainDamping * Penalty.forSet(condition);
    }
    return rule.rule.size() == 0 || rule.rows.length == 0 ? null : rule;
  }

  /** Alone, both sides of a threshold gain the same; they differ in what can be added to them. */
  private Condition eitherSide(Condition first) {
    return first instanceof Threshold cut && random.nextBoolean() ? otherSide(cut) : first;
  }

  private Condition otherSide(Threshold cut) {
    fill(requireNonNull(data.column(cut.field())), always.rows);
    boolean anyMissing = histogram[Column.MISSING_BIN] != 0;
    return new Threshold(cut.field(), !cut.above(), cut.value(), anyMissing && !cut.orMissing());
  }

  /** A rule's first condition goes on to further fields until one helps. */
  private @Nullable Condition bestCondition(int[] rows, long total) {
    best = null;
    boolean first = rows.length == data.rowCount();
    int tried = Math.max(LEAST_FIELDS, (int) Math.ceil(FIELD_SHARE * columns.size()));
    for (int i = 0; i < columns.size() && (i < tried || (first && best == null)); i++) {
      Collections.swap(columns, i, random.nextInt(i, columns.size()));
      Column column = columns.get(i);
      fill(column, rows);
      if (column instanceof NumericColumn numbers) {
        scan(numbers, total);
      } else {
        scan((CategoricalColumn) column, total);
      }
    }
    return best;
  }

  private void fill(Column column, int[] rows) {
    long[] sums = histogram;
    long[] values = gathered;
    Arrays.fill(sums, 0, column.binCount(), 0);
    for (int i = 0; i < rows.length; i++) {
      sums[column.bin(rows[i])] += values[i];
    }
  }

  private void scan(NumericColumn column, long total) {
    long missing = histogram[Column.MISSING_BIN];
    scanCuts(column, total - missing, 0);
    if (missing != 0) {
      scanCuts(column, total - missing, missing);
      offerMissing(column, total, missing);
    }
  }

  private void scanCuts(NumericColumn column, long present, long missing) {
    long below = 0;
    int bestBin = 0;
    boolean above = false;
    for (int bin = 1; bin <= column.cutCount(); bin++) {
      below += histogram[bin];
      if (improves(below + missing)) {
        bestBin = bin;
        above = false;
      }
      if (improves(present - below + missing)) {
        bestBin = bin;
        above = true;
      }
    }
    if (bestBin > 0) {
      // Of the cuts that split these rows alike, the middle one leaves most room on both sides.
      int lastAlike = bestBin;
      while (lastAlike < column.cutCount() && histogram[lastAlike + 1] == 0) {
        lastAlike++;
      }
      best =
          new Threshold(column.name(), above, column.cut((bestBin + lastAlike) / 2), missing != 0);
    }
  }

  private void scan(CategoricalColumn column, long total) {
    long missing = histogram[Column.MISSING_BIN];
    if (missing != 0) {
      offerMissing(column, total, missing);
    }
    for (int sign = -1; sign <= 1; sign += 2) {
      int[] bins = strongest(column, sign);
      long inside = 0;
      int bestSize = 0;
      boolean negated = false;
      for (int size = 1; size <= bins.length; size++) {
        inside += histogram[bins[size - 1]];
        double setDamping = damping + plainDamping * Penalty.forSet(size);
        if (improves(inside, setDamping)) {
          bestSize = size;
          negated = false;
        }
        if (improves(total - missing - inside, setDamping)) {
          bestSize = size;
          negated = true;
        }
      }
      if (bestSize > 0) {
        best =
            new Category(
                column.name(),
                Arrays.stream(bins, 0, bestSize).mapToObj(column::category).toList(),
                negated,
                false);
      }
    }
  }

  /** The categories that pull hardest in one direction, strongest first. */
  private int[] strongest(CategoricalColumn column, int sign) {
    int[] bins = new int[MOST_CATEGORIES + 1];
    double[] pulls = new double[MOST_CATEGORIES + 1];
    int count = 0;
    for (int bin = 1; bin <= column.categoryCount(); bin++) {
      double pull =
          sign * Residuals.slope(histogram[bin]) / (Residuals.curvature(histogram[bin]) + damping);
      if (pull > pulls[MOST_CATEGORIES - 1]) {
        int place = count;
        for (; place > 0 && pulls[place - 1] < pull; place--) {
          pulls[place] = pulls[place - 1];
          bins[place] = bins[place - 1];
        }
        pulls[place] = pull;
        bins[place] = bin;
        count = Math.min(count + 1, MOST_CATEGORIES);
      }
    }
    return Arrays.copyOf(bins, count);
  }

  private void offerMissing(Column column, long total, long missing) {
    if (improves(missing)) {
      best = new Missing(column.name(), column instanceof NumericColumn, false);
    }
    if (improves(total - missing)) {
      best = new Missing(column.name(), column instanceof NumericColumn, true);
    }
  }

  private boolean improves(long sum) {
    return improves(sum, damping);
  }

  /**
   * Takes the rows' gain as the one to beat, if it is the best so far. A rule that covers most rows
   * has little curvature of its own, since the intercept can move against it.
   */
  private boolean improves(long sum, double ownDamping) {
    double slope = Residuals.slope(sum);
    double curvature = Residuals.curvature(sum);
    double resistance = curvature * (1 - curvature * inverseCurvature) + ownDamping;
    if (slope * slope <= bestGain * resistance) {
      return false;
    }
    // Rounded up, so that an equal gain never counts as a better one.
    bestGain = slope * slope / resistance * (1 + 1e-12);
    return true;
  }
}
