package dev.rulestream.search;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rulestream.Samples;
import dev.rulestream.data.Snapshot;
import dev.rulestream.model.Rule;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BinarizerTest {
  @Test
  void coversAreThoseOfTheConditions() {
    Snapshot data = Problems.mixed(200, 1);
    assertThat(Binarizer.literals(data, 5, Binarizer.Negations.ALL))
        .isNotEmpty()
        .allSatisfy(
            literal ->
                assertThat(literal.cover().toArray())
                    .isEqualTo(Problems.rowsOf(Rule.of(literal.condition()), data)));
  }

  @Test
  void quantilesFollowTheWeights() {
    Snapshot data = Problems.numbered(100, i -> Samples.features("x", i), i -> "any");
    Snapshot skewed =
        data.withWeights(IntStream.range(0, 100).mapToDouble(i -> i < 25 ? 3 : 1).toArray());
    assertThat(coverSizes(data, 4, Binarizer.Negations.NONE)).containsExactly(75, 50, 25);
    assertThat(coverSizes(skewed, 2, Binarizer.Negations.NUMERIC)).containsExactly(75, 25);
  }

  @Test
  void aRareFlagStillGetsItsCut() {
    Snapshot data = Problems.numbered(100, i -> Samples.features("x", i == 0 ? 1 : 0), i -> "any");
    assertThat(coverSizes(data, 4, Binarizer.Negations.NONE)).containsExactly(1);
  }

  private static List<Integer> coverSizes(
      Snapshot data, int quantiles, Binarizer.Negations negations) {
    return Binarizer.literals(data, quantiles, negations).stream()
        .map(literal -> literal.cover().getCardinality())
        .toList();
  }
}
