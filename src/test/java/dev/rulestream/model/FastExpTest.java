package dev.rulestream.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import org.junit.jupiter.api.Test;

class FastExpTest {
  @Test
  void agreesWithTheLibraryToNineDigits() {
    new Random(1)
        .doubles(10_000, -700, 700)
        .forEach(x -> assertThat(FastExp.of(x) / Math.exp(x)).isCloseTo(1, within(1e-9)));
  }

  @Test
  void staysFiniteAndPositive() {
    assertThat(FastExp.of(Double.POSITIVE_INFINITY)).isFinite();
    assertThat(FastExp.of(Double.NEGATIVE_INFINITY)).isPositive();
  }
}
