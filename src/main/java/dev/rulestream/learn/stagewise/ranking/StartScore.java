package dev.rulestream.learn.stagewise.ranking;

import dev.rulestream.data.NumericColumn;
import dev.rulestream.data.Snapshot;
import dev.rulestream.learn.Training;
import dev.rulestream.learn.stagewise.BinTables;
import dev.rulestream.settings.InputException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The score S₀ that ExactBoost's runs start from. */
final class StartScore {
  private StartScore() {}

  /** The previous model's. Null on a cold start, or if it no longer ranks better than chance. */
  static @Nullable BinTables ofPrevious(Training training, int positive) {
    if (training.previous() == null) {
      return null;
    }
    Snapshot data = training.data();
    BinTables score =
        BinTables.of(training.previousSum(), weights -> weights.lead(positive, 1 - positive), data);
    RankLoss auc = new RankLoss(RankLoss.Measure.AUC, 0);
    return auc.of(data, positive, score.scores(data.rowCount())) < 0.5 ? score : null;
  }

  /** A field by its bins, where a missing value counts as the lowest; zero if none is named. */
  static BinTables ofField(Snapshot data, String field) {
    BinTables score = new BinTables();
    if (field.isEmpty()) {
      return score;
    }
    if (!(data.column(field) instanceof NumericColumn column) || column.cutCount() == 0) {
      throw new InputException(
          "exactboost: start is '" + field + "', but no numeric field of that name varies");
    }
    double[] values = new double[column.binCount()];
    Arrays.setAll(values, bin -> column.cut(Math.max(1, Math.min(bin, column.cutCount()))));
    for (int row = 0; row < data.rowCount(); row++) {
      values[column.bin(row)] = column.value(row);
    }
    score.add(column, bin -> values[Math.max(1, bin)]);
    return score;
  }
}
