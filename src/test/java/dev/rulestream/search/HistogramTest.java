package dev.rulestream.search;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.rulestream.Samples;
import dev.rulestream.data.Column;
import dev.rulestream.data.Features;
import dev.rulestream.data.Snapshot;
import dev.rulestream.model.Category;
import dev.rulestream.model.Condition;
import dev.rulestream.model.Missing;
import dev.rulestream.model.Threshold;
import dev.rulestream.optim.Budget;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class HistogramTest {
  private static final Gain SUM = (in, out) -> in[0];

  @Test
  void everyCandidateHasTheSumsOfTheRowsThatItsConditionHoldsOn() {
    Snapshot data = Problems.mixed(200, 1);
    double[] first = Problems.noise(data, 2);
    double[] second = Problems.noise(data, 3);
    int[] rows = IntStream.range(0, 200).filter(row -> row % 3 > 0).toArray();
    Set<Class<?>> kinds = new HashSet<>();
    for (Column column : data.columns()) {
      Consumer<Candidate> check =
          candidate -> {
            Condition condition = candidate.keep(0).condition();
            int[] inside =
                Arrays.stream(rows).filter(row -> condition.holds(data.row(row))).toArray();
            kinds.add(condition.getClass());
            assertThat(candidate.keep(0).rowsInside(rows)).isEqualTo(inside);
            assertThat(candidate.rowCount()).isEqualTo(inside.length).isBetween(1, rows.length - 1);
            assertThat(candidate.inside()[0]).isCloseTo(Problems.sum(inside, first), within(1e-9));
            assertThat(candidate.inside()[1] + candidate.outside()[1])
                .isCloseTo(Problems.sum(rows, second), within(1e-9));
          };
      new ConditionScan(Histogram.of(column, RowStatistics.of(first, second), rows), true, check)
          .run();
    }
    assertThat(kinds).containsExactlyInAnyOrder(Threshold.class, Category.class, Missing.class);
  }

  @Test
  void missingValuesJoinTheSideThatTheyHelp() {
    IntFunction<Features> features = i -> Samples.features("x", i % 3 == 2 ? null : i % 3);
    assertThat(best(Problems.numbered(9, features, i -> i % 3 == 0 ? "no" : "yes")))
        .isInstanceOfSatisfying(
            Threshold.class, t -> assertThat(t.above() && t.orMissing()).isTrue());
    assertThat(best(Problems.numbered(9, features, i -> i % 3 == 1 ? "no" : "yes")))
        .isInstanceOfSatisfying(
            Threshold.class, t -> assertThat(!t.above() && t.orMissing()).isTrue());
    assertThat(best(Problems.numbered(9, features, i -> i % 3 == 2 ? "yes" : "no")))
        .isEqualTo(new Missing("x", true, false));
  }

  @Test
  void conditionsArePlainWhereNoValueIsMissing() {
    Snapshot data = Problems.numbered(10, i -> Samples.features("x", i), i -> i < 4 ? "yes" : "no");
    assertThat(best(data).holds(Samples.features("x", 3))).isTrue();
    assertThat(best(data).holds(Samples.features())).isFalse();
  }

  @Test
  void aCutLiesInTheMiddleOfAGapInTheRows() {
    Snapshot data = Problems.numbered(11, i -> Samples.features("x", i), i -> i < 5 ? "no" : "yes");
    Split split =
        new SplitSearch(data, RowStatistics.of(Problems.signs(data)))
            .best(new int[] {0, 10}, SUM, Budget.unlimited());
    assertThat(((Threshold) split.condition()).value()).isBetween(4.0, 6.0);
  }

  @Test
  void findsASetOfCategories() {
    Snapshot data =
        Problems.numbered(
            90, i -> Samples.features("c", "v" + i % 9), i -> i % 3 == 0 ? "yes" : "no");
    assertThat(best(data)).isEqualTo(new Category("c", List.of("v0", "v3", "v6"), false, false));
  }

  @Test
  void namesFewCategories() {
    Snapshot data =
        Problems.numbered(
            90, i -> Samples.features("c", "v" + i % 30), i -> i % 2 == 0 ? "yes" : "no");
    assertThat(((Category) best(data)).values()).hasSize(Histogram.MAX_NAMED_CATEGORIES);
  }

  @Test
  void reachesRareCategoriesByNegation() {
    Snapshot data =
        Problems.numbered(
            100,
            i -> Samples.features("c", i < 50 ? "common" : "id" + i),
            i -> i < 50 ? "no" : "yes");
    assertThat(best(data)).isEqualTo(Category.isNot("c", "common"));
  }

  private static Condition best(Snapshot data) {
    SplitSearch search = new SplitSearch(data, RowStatistics.of(Problems.signs(data)));
    return search.best(search.allRows(), SUM, Budget.unlimited()).condition();
  }
}
