package dev.rulestream.learn.rules.bsnsing;

import dev.rulestream.data.CategoricalColumn;
import dev.rulestream.data.Column;
import dev.rulestream.data.Numbers;
import dev.rulestream.data.NumericColumn;
import dev.rulestream.data.Snapshot;
import dev.rulestream.model.Category;
import dev.rulestream.model.Condition;
import dev.rulestream.model.Missing;
import dev.rulestream.model.Threshold;
import dev.rulestream.search.Histogram;
import dev.rulestream.search.Literal;
import dev.rulestream.search.RowStatistics;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.roaringbitmap.RoaringBitmap;

/**
 * Binarises the rows of one node, section 3.2. No question holds on a missing value but its own.
 */
final class NodeQuestions {
  /** A column with more categories than this has them asked about in groups. */
  private static final int MOST_CATEGORIES = 30;

  /**
   * A condition, and how well it alone tells the classes apart.
   *
   * @param merit the share of the positives that it covers, less that of the negatives
   */
  private record Question(Condition condition, double merit) {}

  private final Snapshot node;
  private final int segments;
  private final double[] totals;

  NodeQuestions(Snapshot node, int segments) {
    this.node = node;
    this.segments = segments;
    totals = node.classWeights();
  }

  /** The imported conditions first, so that they win ties; at most {@code limit} of its own. */
  List<Literal> ask(List<Condition> imported, int limit) {
    RowStatistics byClass = RowStatistics.byClass(node, node.weights());
    int[] rows = IntStream.range(0, node.rowCount()).toArray();
    Stream<Condition> own =
        node.columns().stream()
            .flatMap(column -> about(Histogram.of(column, byClass, rows)))
            .sorted(Comparator.comparingDouble(question -> -question.merit()))
            .limit(limit)
            .map(Question::condition);
    Set<RoaringBitmap> seen = new HashSet<>();
    return Stream.concat(imported.stream(), own)
        .map(condition -> Literal.of(condition, node))
        .filter(
            literal ->
                !literal.cover().isEmpty()
                    && literal.cover().getCardinality() < rows.length
                    && seen.add(literal.cover()))
        .toList();
  }

  private Stream<Question> about(Histogram counts) {
    Column column = counts.column();
    int last =
        column instanceof CategoricalColumn named ? named.categoryCount() : column.binCount() - 1;
    int[] bins = IntStream.rangeClosed(1, last).filter(bin -> counts.count(bin) > 0).toArray();
    Stream<Question> values =
        column instanceof NumericColumn numbers
            ? Stream.concat(cuts(numbers, counts, bins, true), cuts(numbers, counts, bins, false))
            : categories((CategoricalColumn) column, counts, bins);
    if (counts.count(Column.MISSING_BIN) == 0) {
      return values;
    }
    Missing missing = new Missing(column.name(), column instanceof NumericColumn, false);
    double merit = merit(counts, Column.MISSING_BIN);
    return Stream.concat(
        values, Stream.of(new Question(missing, merit), new Question(missing.negate(), -merit)));
  }

  /**
   * A cut is dominated unless it has a positive just inside and a negative just outside. Of too
   * many, the best and an even spread of the others are kept.
   */
  private Stream<Question> cuts(NumericColumn column, Histogram counts, int[] bins, boolean above) {
    double[] merits = new double[bins.length];
    List<Integer> gaps = new ArrayList<>();
    double covered = 0;
    for (int step = 0; step < bins.length - 1; step++) {
      int inside = above ? bins.length - 1 - step : step;
      int outside = above ? inside - 1 : inside + 1;
      covered += merit(counts, bins[inside]);
      if (counts.sum(bins[inside], 1) > 0 && counts.sum(bins[outside], 0) > 0) {
        gaps.add(Math.min(inside, outside));
        merits[Math.min(inside, outside)] = covered;
      }
    }
    int kept = Math.min(segments, gaps.size());
    Stream<Integer> spread =
        IntStream.range(0, kept).mapToObj(i -> gaps.get((2 * i + 1) * gaps.size() / (2 * kept)));
    return Stream.concat(
            gaps.stream().max(Comparator.comparingDouble(gap -> merits[gap])).stream(), spread)
        .distinct()
        .map(
            gap ->
                new Question(
                    new Threshold(
                        column.name(), above, between(column, bins[gap], bins[gap + 1]), false),
                    merits[gap]));
  }

  private static double between(NumericColumn column, int lowBin, int highBin) {
    return lowBin + 1 == highBin
        ? column.cut(lowBin)
        : Numbers.shortestBetween(column.cut(lowBin), Math.nextUp(column.cut(highBin - 1)));
  }

  private Stream<Question> categories(CategoricalColumn column, Histogram counts, int[] bins) {
    List<Integer> byRate =
        Arrays.stream(bins)
            .boxed()
            .sorted(
                Comparator.comparingDouble(
                    bin -> counts.sum(bin, 0) / (counts.sum(bin, 0) + counts.sum(bin, 1))))
            .toList();
    int groups = Math.min(bins.length, MOST_CATEGORIES);
    return IntStream.range(0, groups)
        .mapToObj(g -> byRate.subList(g * bins.length / groups, (g + 1) * bins.length / groups))
        .map(
            group ->
                new Question(
                    new Category(
                        column.name(), group.stream().map(column::category).toList(), false, false),
                    group.stream().mapToDouble(bin -> merit(counts, bin)).sum()));
  }

  private double merit(Histogram counts, int bin) {
    return counts.sum(bin, 1) / totals[1] - counts.sum(bin, 0) / totals[0];
  }
}
