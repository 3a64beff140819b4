package dev.rulestream.learn.stagewise.tempered;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.rulestream.Samples;
import dev.rulestream.data.Snapshot;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The paper's theorems, against its formulas as printed. */
class TemperedWeightsTest {
  private static final int ROWS = 60;
  private static final int ROUNDS = 25;
  private static final Snapshot DATA = Samples.snapshot(Samples.twoClasses(ROWS, 1));

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.5, 0.9, 1.1})
  void aRoundIsAlgorithmOneWithTheCoefficientsOfTheoremTwo(double t) {
    TemperedWeights weights = weights(t, TemperedWeights.Step.BOUND);
    double[] q = new double[ROWS];
    Arrays.fill(q, Math.pow(ROWS, -1 / (2 - t)));
    double normalisers = 1;
    for (double[] u : hypotheses()) {
      double range =
          rows().mapToDouble(i -> Math.abs(u[i]) / Math.pow(q[i], 1 - t)).max().orElseThrow();
      double edge = rows().mapToDouble(i -> q[i] * u[i]).sum() / range;
      double mu = -(Math.pow((1 - edge) / powerMean(t, edge), 1 - t) - 1) / (1 - t) / range;
      Arrays.setAll(q, i -> Math.pow(Math.pow(q[i], 1 - t) - (1 - t) * mu * u[i], 1 / (1 - t)));
      double z = Math.pow(Arrays.stream(q).map(x -> Math.pow(x, 2 - t)).sum(), 1 / (2 - t));
      Arrays.setAll(q, i -> q[i] / z);

      TemperedWeights.Round round = weights.update(u);

      assertThat(round.edge()).isCloseTo(edge, within(1e-8));
      assertThat(round.normaliser()).isCloseTo(z, within(1e-8));
      assertThat(round.vote())
          .isCloseTo(
              Math.pow(ROWS, 1 - 1 / (2 - t)) * Math.pow(normalisers, 1 - t) * mu, within(1e-8));
      assertThat(rows().mapToDouble(i -> Math.pow(weights.get(i), 2 - t)).sum())
          .isCloseTo(ROWS, within(1e-8));
      normalisers *= z;
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.5, 0.9})
  void theNormalisersBoundTheErrorOfThePlainAndTheClippedSum(double t) {
    TemperedWeights weights = weights(t, TemperedWeights.Step.BOUND);
    double[] plain = new double[ROWS];
    double[] clipped = new double[ROWS];
    double bound = 1;
    for (double[] u : hypotheses()) {
      TemperedWeights.Round round = weights.update(u);
      Arrays.setAll(plain, i -> plain[i] + round.vote() * u[i]);
      Arrays.setAll(
          clipped,
          i -> Math.max(-1 / (1 - t), Math.min(1 / (1 - t), clipped[i] + round.vote() * u[i])));
      bound *= Math.pow(round.normaliser(), 2 - t);

      assertThat(Math.pow(round.normaliser(), 2 - t))
          .isLessThanOrEqualTo(
              (1 - round.edge() * round.edge()) / powerMean(t, round.edge()) + 1e-12);
      for (double[] margins : List.of(plain, clipped)) {
        assertThat(Arrays.stream(margins).filter(margin -> margin <= 0).count() / (double) ROWS)
            .isLessThanOrEqualTo(bound);
      }
    }
    assertThat(bound).isLessThan(0.8);
  }

  @ParameterizedTest
  @EnumSource(TemperedWeights.Step.class)
  void aWeightIsTheTemperedExponentialOfTheCappedMargin(TemperedWeights.Step step) {
    TemperedWeights weights = weights(0.5, step);
    double[] capped = new double[ROWS];
    double normalisers = 1;
    for (double[] u : hypotheses()) {
      TemperedWeights.Round round = weights.update(u);
      Arrays.setAll(capped, i -> Math.min(2, capped[i] + round.vote() * u[i]));
      normalisers *= round.normaliser();
    }

    for (int i = 0; i < ROWS; i++) {
      assertThat(weights.get(i) * normalisers)
          .isCloseTo(Math.pow(1 - capped[i] / 2, 2), within(1e-9));
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 1 - 1e-6, 1 + 1e-6})
  void atAndNearOneItIsAdaBoost(double t) {
    TemperedWeights weights = weights(t, TemperedWeights.Step.BOUND);
    double[] d = new double[ROWS];
    Arrays.fill(d, 1);
    for (double[] u : hypotheses()) {
      double range = Arrays.stream(u).map(Math::abs).max().orElseThrow();
      double edge = rows().mapToDouble(i -> d[i] * u[i]).sum() / Arrays.stream(d).sum() / range;
      double vote = Math.log((1 + edge) / (1 - edge)) / 2 / range;
      Arrays.setAll(d, i -> d[i] * Math.exp(-vote * u[i]));

      assertThat(weights.update(u).vote()).isCloseTo(vote, within(1e-4));
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.6, 1, 1.5})
  void theProjectionLeavesNoEdgeAndASmallerNormaliser(double t) {
    for (double[] u : hypotheses()) {
      TemperedWeights weights = weights(t, TemperedWeights.Step.PROJECTION);

      assertThat(weights.update(u).normaliser())
          .isLessThanOrEqualTo(weights(t, TemperedWeights.Step.BOUND).update(u).normaliser());
      assertThat(rows().mapToDouble(i -> weights.get(i) * u[i]).sum()).isCloseTo(0, within(1e-6));
    }
  }

  @Test
  void aRowThatWasSwitchedOffCountsWithItsStandInAndCanComeBack() {
    TemperedWeights weights = weights(0, TemperedWeights.Step.PROJECTION);
    weights.update(rows().mapToDouble(i -> i == 0 ? 3 : i == 1 ? -1 : 1).toArray());
    assertThat(weights.get(0)).isZero();
    double[] u = rows().mapToDouble(i -> i == 0 ? -1 : 1).toArray();
    double least = rows().skip(1).mapToDouble(weights::get).min().orElseThrow();
    double others = rows().mapToDouble(weights::get).sum();

    assertThat(weights.update(u).edge())
        .isCloseTo((others - least) * least / (ROWS + least * least), within(1e-9));
    assertThat(weights.get(0)).isPositive();
  }

  private static TemperedWeights weights(double t, TemperedWeights.Step step) {
    return new TemperedWeights(DATA, new Temperature(t), step);
  }

  /** The margins of hypotheses that are right more often than not. */
  private static List<double[]> hypotheses() {
    Random random = new Random(1);
    return Stream.generate(() -> random.doubles(ROWS, -0.6, 1).toArray()).limit(ROUNDS).toList();
  }

  private static double powerMean(double t, double edge) {
    return Math.pow((Math.pow(1 - edge, 1 - t) + Math.pow(1 + edge, 1 - t)) / 2, 1 / (1 - t));
  }

  private static IntStream rows() {
    return IntStream.range(0, ROWS);
  }
}
