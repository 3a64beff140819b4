package dev.rulestream.data;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;

class NumbersTest {
  @Test
  void aThresholdIsTheShortestDecimalThatSplitsTheSameWay() {
    assertThat(Numbers.shortestBetween(873.21, 941.7)).isEqualTo(900);
    assertThat(Numbers.shortestBetween(3, 4)).isEqualTo(3);
    assertThat(Numbers.shortestBetween(0.1234, 0.1291)).isEqualTo(0.126);
    assertThat(Numbers.shortestBetween(-0.4, 0.2)).isEqualTo(0);
  }

  @Test
  void aThresholdAlwaysLiesInItsGapAndPrintsExactly() {
    Random random = new Random(1);
    for (int trial = 0; trial < 20_000; trial++) {
      double low = random.nextGaussian() * Math.pow(10, random.nextInt(80) - 40);
      double high = Math.nextUp(low + Math.abs(low) * Math.pow(10, 1 - random.nextInt(19)));
      double threshold = Numbers.shortestBetween(low, high);
      assertThat(threshold).isGreaterThanOrEqualTo(low).isLessThan(high);
      assertThat(Double.parseDouble(Numbers.exact(threshold))).isEqualTo(threshold);
    }
  }
}
