package dev.rulestream.optim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class LogSpaceTest {
  @Test
  void largeValuesDoNotOverflow() {
    double[] values = {1000, 1000 + Math.log(3), Double.NEGATIVE_INFINITY};
    assertThat(LogSpace.logSumExp(values)).isCloseTo(1000 + Math.log(4), within(1e-12));
    assertThat(LogSpace.softmaxInPlace(values)).isCloseTo(1000 + Math.log(4), within(1e-12));
    assertThat(values).containsExactly(new double[] {0.25, 0.75, 0}, within(1e-12));
  }
}
