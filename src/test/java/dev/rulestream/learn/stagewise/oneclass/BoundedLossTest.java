package dev.rulestream.learn.stagewise.oneclass;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BoundedLossTest {
  @ParameterizedTest
  @CsvSource({"0.01, 0.05", "0.1, 0.1", "0.1, 0.45", "0.5, 0.3"})
  void theVoteMinimisesTheLossAndExceedsAdaBoosts(double eta, double error) {
    double vote = new BoundedLoss(eta).vote(error);
    DoubleUnaryOperator risk = at -> (1 - error) * loss(eta, at) + error * loss(eta, -at);

    assertThat(risk.applyAsDouble(vote))
        .isLessThan(risk.applyAsDouble(vote - 1e-4))
        .isLessThan(risk.applyAsDouble(vote + 1e-4));
    assertThat(vote).isGreaterThan(Math.log((1 - error) / error) / 2);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.2})
  void anErrorTooSmallForAMinimumGetsTheGreatestVote(double error) {
    assertThat(Math.cosh(new BoundedLoss(0.5).vote(error))).isCloseTo(2, within(1e-12));
  }

  @Test
  void aRowsWeightPeaksAndThenFallsAsItGetsWorse() {
    BoundedLoss loss = new BoundedLoss(0.1);
    double peak = Math.log(0.15);

    assertThat(loss.logWeight(peak))
        .isGreaterThan(loss.logWeight(peak - 1e-3))
        .isGreaterThan(loss.logWeight(peak + 1e-3));
    assertThat(loss.logWeight(-6)).isLessThan(loss.logWeight(6));
  }

  @Test
  void nearZeroItIsAdaBoosts() {
    assertThat(new BoundedLoss(1e-6).vote(0.2)).isCloseTo(Math.log(4) / 2, within(1e-5));
    assertThat(new BoundedLoss(1e-6).logWeight(-2)).isCloseTo(2, within(1e-4));
  }

  private static double loss(double eta, double margin) {
    return Math.expm1(-eta * Math.exp(-margin)) / Math.expm1(-eta);
  }
}
