package dev.rulestream.search;

import dev.rulestream.data.CategoricalColumn;
import dev.rulestream.data.Column;
import dev.rulestream.data.Snapshot;
import dev.rulestream.model.Covers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.roaringbitmap.RoaringBitmap;

/** Turns the columns of a snapshot into a fixed list of yes-or-no questions. */
public final class Binarizer {
  /** Which opposites join {@code x > t}, {@code c = v} and "is missing". */
  public enum Negations {
    NONE,
    /** Only {@code x <= t}, as itemset miners want. */
    NUMERIC,
    /** Every opposite and, where a column has missing values, each test with and without them. */
    ALL
  }

  /** Rarer categories of a column get no literal. */
  private static final int MAX_CATEGORIES = 64;

  private Binarizer() {}

  /**
   * Column by column. None holds on all rows or on none, and no two of a column on the same rows.
   *
   * @param quantiles into how many parts of equal weight numbers are cut: 10 gives the 9 deciles
   */
  public static List<Literal> literals(Snapshot data, int quantiles, Negations negations) {
    List<Literal> literals = new ArrayList<>();
    for (Histogram histogram : weightHistograms(data)) {
      Set<RoaringBitmap> seen = new HashSet<>();
      for (BinTest test : withNegations(tests(histogram, quantiles), histogram, negations)) {
        RoaringBitmap cover = cover(test, data.rowCount());
        if (!cover.isEmpty() && cover.getCardinality() < data.rowCount() && seen.add(cover)) {
          literals.add(new Literal(test.condition(), cover));
        }
      }
    }
    return List.copyOf(literals);
  }

  private static List<Histogram> weightHistograms(Snapshot data) {
    RowStatistics weights = RowStatistics.of(data.weights());
    int[] rows = IntStream.range(0, data.rowCount()).toArray();
    return data.columns().stream().map(column -> Histogram.of(column, weights, rows)).toList();
  }

  /** The bins whose upper ends are nearest the quantiles, or all if there are few enough. */
  private static int[] quantileCuts(Histogram weights, int quantiles) {
    int[] bins = filledBins(weights, weights.column().binCount() - 1).toArray();
    if (bins.length <= quantiles) {
      return Arrays.copyOf(bins, Math.max(0, bins.length - 1));
    }
    double[] below = Arrays.stream(bins).mapToDouble(bin -> weights.sum(bin, 0)).toArray();
    Arrays.parallelPrefix(below, Double::sum);
    int[] cuts = new int[Math.max(0, quantiles - 1)];
    int nearest = 0;
    for (int q = 0; q < cuts.length; q++) {
      double target = below[bins.length - 1] * (q + 1) / quantiles;
      while (nearest + 2 < bins.length && below[nearest + 1] - target < target - below[nearest]) {
        nearest++;
      }
      cuts[q] = bins[nearest];
    }
    return Arrays.stream(cuts).distinct().toArray();
  }

  private static IntStream filledBins(Histogram histogram, int lastBin) {
    return IntStream.rangeClosed(1, lastBin).filter(bin -> histogram.count(bin) > 0);
  }

  private static List<BinTest> tests(Histogram weights, int quantiles) {
    Column column = weights.column();
    Stream<BinTest> values =
        column instanceof CategoricalColumn categories
            ? filledBins(weights, categories.categoryCount())
                .boxed()
                .sorted(Comparator.comparingDouble(bin -> -weights.sum(bin, 0)))
                .limit(MAX_CATEGORIES)
                .map(bin -> BinTest.is(column, bin))
            : Arrays.stream(quantileCuts(weights, quantiles))
                .mapToObj(cut -> BinTest.above(column, cut));
    return Stream.concat(values, Stream.of(BinTest.isMissing(column))).toList();
  }

  private static List<BinTest> withNegations(
      List<BinTest> tests, Histogram histogram, Negations negations) {
    List<BinTest> all = new ArrayList<>(tests);
    for (BinTest test : tests) {
      if (negations == Negations.ALL
          || (negations == Negations.NUMERIC && test.cut() != BinTest.NO_CUT)) {
        all.add(test.otherSide(false));
      }
      if (negations == Negations.ALL
          && !test.orMissing()
          && histogram.count(Column.MISSING_BIN) > 0) {
        all.add(test.otherSide(true));
        all.add(test.withMissing());
      }
    }
    return all;
  }

  private static RoaringBitmap cover(BinTest test, int rowCount) {
    Column column = test.column();
    boolean[] byBin = new boolean[column.binCount()];
    for (int bin = 0; bin < byBin.length; bin++) {
      byBin[bin] = test.holdsFor(bin);
    }
    return Covers.where(rowCount, row -> byBin[column.bin(row)]);
  }
}
