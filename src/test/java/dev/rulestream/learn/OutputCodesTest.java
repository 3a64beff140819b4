package dev.rulestream.learn;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rulestream.model.Weights;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class OutputCodesTest {
  @Test
  void theExhaustiveCodePartsEveryTwoClassesInOverHalfItsSplits() {
    List<Weights> code = OutputCodes.exhaustive(5);

    assertThat(code).hasSize(15).doesNotHaveDuplicates();
    assertThat(leastDistance(code)).isEqualTo(8);
  }

  @Test
  void twoClassesHaveOneSplit() {
    assertThat(OutputCodes.oneVsRest(2))
        .isEqualTo(OutputCodes.separated(2, 10, new Random(1)))
        .containsExactly(Weights.of(-1, 1));
  }

  @Test
  void aSeparatedCodeKeepsAllWordsApart() {
    assertThat(leastDistance(OutputCodes.separated(10, 15, new Random(1)))).isGreaterThan(5);
    assertThat(leastDistance(OutputCodes.separated(26, 2, new Random(1)))).isPositive();
  }

  private static long leastDistance(List<Weights> code) {
    return IntStream.range(0, code.get(0).size())
        .boxed()
        .flatMapToLong(
            a ->
                IntStream.range(0, a)
                    .mapToLong(b -> code.stream().filter(split -> split.lead(a, b) != 0).count()))
        .min()
        .orElseThrow();
  }
}
