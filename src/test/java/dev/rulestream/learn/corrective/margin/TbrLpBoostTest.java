package dev.rulestream.learn.corrective.margin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.rulestream.Samples;
import dev.rulestream.data.Snapshot;
import dev.rulestream.learn.Fit;
import dev.rulestream.learn.Training;
import dev.rulestream.learn.corrective.Boosting;
import dev.rulestream.learn.corrective.HingeSolver;
import dev.rulestream.learn.corrective.Hinges;
import dev.rulestream.learn.corrective.Regulariser;
import dev.rulestream.learn.corrective.VoteMaster;
import dev.rulestream.model.Link;
import dev.rulestream.optim.Budget;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class TbrLpBoostTest {
  private static final Snapshot DATA = Samples.snapshot(Tiny.noisy(40, 5));
  private static final double OUTLIERS = 0.6;
  private static final double EPSILON = 0.02;
  private static final double KAPPA = Math.hypot(1, Math.log(DATA.rowCount()) - 1);
  private static final double BEST = Tiny.bestSoftMargin(DATA, Tiny.columns(DATA), OUTLIERS);

  private static Training training(String name, Object value) {
    return Tiny.training(
        new TbrLpBoost(), DATA, "outliers", OUTLIERS, "tolerance", EPSILON, name, value);
  }

  private static Fit fit(String name, Object value) {
    return TbrLpBoost.binary(training(name, value));
  }

  @Test
  void kappaFollowsEquation6() {
    Snapshot uneven = Samples.snapshot(Tiny.noisy(2, 1)).withWeights(new double[] {1, 3});
    double sum = 0.25 * Math.pow(1 + Math.log(0.25), 2) + 0.75 * Math.pow(1 + Math.log(0.75), 2);

    assertThat(TbrLpBoost.kappa(DATA)).isCloseTo(KAPPA, within(1e-12));
    assertThat(TbrLpBoost.kappa(uneven)).isCloseTo(Math.sqrt(1 + sum), within(1e-12));
  }

  @Test
  void aPenaltyLambdaIsErlpBoostWithEtaKappaOverLambda() {
    Fit erlp =
        ErlpBoost.binary(
            Tiny.training(new ErlpBoost(), DATA, "outliers", OUTLIERS, "tolerance", EPSILON));
    double lambda = KAPPA / ErlpBoost.eta(EPSILON, OUTLIERS);
    Fit same = fit("penalty", lambda);

    assertThat(Tiny.scores(same, DATA)).containsExactly(Tiny.scores(erlp, DATA), within(1e-6));
    assertThat(Tiny.number(same, "regularised objective"))
        .isCloseTo(Tiny.number(erlp, "regularised objective"), within(1e-9));
    assertThat(Tiny.number(fit("penalty", 20 * lambda), "regularised objective"))
        .isGreaterThan(Tiny.number(erlp, "regularised objective") + EPSILON);
  }

  @Test
  void thePenaltyOfTheorem31CostsAtMostHalfOfEpsilon() {
    Fit fit = new TbrLpBoost().fit(training("update", "exact"));
    double reached = Tiny.number(fit, "objective");

    assertThat(Tiny.number(fit, "penalty"))
        .isCloseTo(EPSILON * KAPPA / (2 * Math.log(1 / OUTLIERS)), within(1e-12));
    assertThat(Tiny.number(fit, "regularised objective") - reached).isBetween(0.0, EPSILON / 2);
    assertThat(reached).isBetween(BEST - EPSILON, BEST + 1e-9);
  }

  @Test
  void theShortcutsRowWeightsAreAnUncappedSoftmaxOfTheProgramsMargins() {
    double eta = 20;
    Boosting boosting = new Boosting(Tiny.training(new TbrLpBoost(), DATA));
    VoteMaster master =
        boosting.master(
            Regulariser.SIMPLEX,
            TbrLpBoost.shortcut(new HingeSolver(Hinges.softMargin(DATA, OUTLIERS)), eta));
    master.add(Tiny.stumps());
    double[] d = Tiny.signed(DATA, master.solve(Budget.unlimited()));
    double[] margins =
        Tiny.signed(DATA, Tiny.scores(Fit.of(boosting.vote().toMargin(1), Link.SOFTMAX), DATA));
    double total = Arrays.stream(margins).map(m -> Math.exp(-eta * m)).sum();

    assertThat(-master.objective()).isCloseTo(BEST, within(1e-8));
    assertThat(d)
        .containsExactly(
            Arrays.stream(margins).map(m -> Math.exp(-eta * m) / total).toArray(), within(1e-9));
    assertThat(Tiny.max(d)).isGreaterThan(1 / (OUTLIERS * DATA.rowCount()));
  }

  @Test
  void theShortcutEndsWithoutACertificate() {
    Fit fit = fit("update", "shortcut");

    assertThat(fit.diagnostics())
        .containsEntry(Fit.STOPPED, "no better column found")
        .doesNotContainKey("duality gap");
    assertThat(Tiny.number(fit, "objective"))
        .isPositive()
        .isLessThanOrEqualTo(
            Tiny.bestSoftMargin(DATA, Tiny.columns(DATA), Tiny.number(fit, "outliers")) + 1e-9);
  }
}
