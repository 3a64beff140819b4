package dev.rulestream.learn.rules.sbrl;

import dev.rulestream.data.Column;
import dev.rulestream.data.NumericColumn;
import dev.rulestream.data.Snapshot;
import dev.rulestream.search.Binarizer;
import dev.rulestream.search.Literal;
import java.util.Arrays;
import java.util.List;

/** Literals at quantiles, in which a very common number, often zero, does not use up the cuts. */
final class TailQuantiles {
  /** No bin counts for more than this share of one quantile. */
  private static final double HEAVIEST_BIN = 0.25;

  private TailQuantiles() {}

  /** One column's literals, each with its opposite. */
  static List<Literal> literals(Snapshot data, Column column, int quantiles) {
    double[] weights = data.weights();
    if (column instanceof NumericColumn) {
      double[] byBin = new double[column.binCount()];
      for (int row = 0; row < weights.length; row++) {
        byBin[column.bin(row)] += weights[row];
      }
      double most = HEAVIEST_BIN * data.totalWeight() / quantiles;
      Arrays.setAll(weights, row -> weights[row] * Math.min(1, most / byBin[column.bin(row)]));
    }
    return Binarizer.literals(
        data.withColumns(List.of(column)).withWeights(weights), quantiles, Binarizer.Negations.ALL);
  }
}
