package dev.rulestream.optim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import org.junit.jupiter.api.Test;

class MarginLossTest {
  @Test
  void derivativesMatchFiniteDifferences() {
    double h = 1e-6;
    for (MarginLoss loss : MarginLoss.values()) {
      for (double m : new double[] {-3, -0.4, 0.3, 2, 9}) {
        assertThat(loss.derivative(m))
            .isCloseTo((loss.value(m + h) - loss.value(m - h)) / (2 * h), within(1e-6));
        assertThat(loss.secondDerivative(m))
            .isCloseTo((loss.derivative(m + h) - loss.derivative(m - h)) / (2 * h), within(1e-6));
      }
    }
  }

  @Test
  void valuesFollowTheFormulas() {
    assertThat(Arrays.stream(MarginLoss.values()).mapToDouble(loss -> loss.value(-1)).toArray())
        .containsExactly(new double[] {Math.E, Math.log(1 + Math.E), 2, 4, 4}, within(1e-12));
    assertThat(MarginLoss.SQUARED_HINGE.value(3)).isZero();
  }

  @Test
  void extremeMarginsStayFinite() {
    for (MarginLoss loss : MarginLoss.values()) {
      for (double m : new double[] {-1e9, 1e9}) {
        assertThat(loss.value(m) + loss.derivative(m) + loss.secondDerivative(m)).isFinite();
      }
    }
  }
}
