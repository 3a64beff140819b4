package dev.rulestream.optim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class AdamTest {
  @Test
  void startsWithStepsOfTheLearningRateAndReachesTheMinimum() {
    Adam adam = new Adam(2, 0.05);
    double[] x = {0, 0};
    Runnable step = () -> adam.step(x, new double[] {1000 * (x[0] - 1), 0.1 * (x[1] + 2)});
    step.run();
    assertThat(x).containsExactly(new double[] {0.05, -0.05}, within(1e-8));
    for (int i = 0; i < 400; i++) {
      step.run();
    }
    assertThat(x).containsExactly(new double[] {1, -2}, within(1e-4));
  }
}
