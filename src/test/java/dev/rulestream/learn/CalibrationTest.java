package dev.rulestream.learn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.rulestream.Samples;
import dev.rulestream.data.Snapshot;
import dev.rulestream.model.Link;
import dev.rulestream.model.Rule;
import dev.rulestream.model.RuleSum;
import dev.rulestream.model.Threshold;
import dev.rulestream.model.Weights;
import dev.rulestream.optim.Budget;
import dev.rulestream.settings.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class CalibrationTest {
  private static final Rule HIGH = Rule.of(Threshold.above("x", 0.5));

  @Test
  void marginsOfAnyScaleBecomeTheTrueProbabilities() {
    Random noise = new Random(1);
    Snapshot data =
        Samples.snapshot(
            Samples.labelled(
                20_000,
                2,
                row -> noise.nextDouble() < (HIGH.holds(row) ? 0.9 : 0.3) ? "yes" : "no"));
    List<Integer> rowsFitted = new ArrayList<>();
    Fit fit =
        Calibration.fit(
            new Training(data, Settings.of(List.of(), Map.of()), null, Budget.unlimited(), 1),
            part -> {
              rowsFitted.add(part.data().rowCount());
              return Fit.of(
                  RuleSum.builder(2).addSigned(HIGH, Weights.binary(0.001)).build(), Link.SOFTMAX);
            });
    assertThat(rowsFitted).containsExactly(18_000);
    assertThat(probabilityOfYes(fit, 0.8)).isCloseTo(0.9, within(0.03));
    assertThat(probabilityOfYes(fit, 0.2)).isCloseTo(0.3, within(0.03));
  }

  private static double probabilityOfYes(Fit fit, double x) {
    double[] scores = fit.form().compile().apply(Samples.features("x", x)).scores();
    fit.link().apply(scores);
    return scores[1];
  }
}
