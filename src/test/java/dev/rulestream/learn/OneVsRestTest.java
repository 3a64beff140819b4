package dev.rulestream.learn;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rulestream.Samples;
import dev.rulestream.data.Snapshot;
import dev.rulestream.data.Task;
import dev.rulestream.model.Decision;
import dev.rulestream.model.Link;
import dev.rulestream.model.Model;
import dev.rulestream.model.Provenance;
import dev.rulestream.model.RuleSum;
import dev.rulestream.model.Weights;
import dev.rulestream.optim.Budget;
import dev.rulestream.settings.Settings;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class OneVsRestTest {
  private static final Snapshot DATA = Samples.snapshot(Samples.threeClasses(90, 1));
  private static final Training TRAINING =
      new Training(DATA, Settings.of(List.of(), Map.of()), null, Budget.unlimited(), 1);

  private static Fit constant(double margin) {
    return Fit.of(new RuleSum(Weights.binary(margin), List.of()), Link.SOFTMAX);
  }

  @Test
  void eachClassScoresTheMarginOfItsOwnRun() {
    Fit fit =
        OneVsRest.fit(
            TRAINING, part -> constant(part.data().classWeights()[1]).with(Fit.STOPPED, "optimal"));

    assertThat(((RuleSum) fit.form()).intercept().toArray()).containsExactly(DATA.classWeights());
    assertThat(fit.diagnostics())
        .containsOnlyKeys(Fit.STOPPED, "stopped for a", "stopped for b", "stopped for c");
  }

  @Test
  void eachRunStartsFromThePartThatVotedOnItsClass() {
    Model previous =
        new Model(
            Task.CLASSIFICATION,
            List.of("c", "gone", "a"),
            Link.SOFTMAX,
            new RuleSum(Weights.of(3, 5, 7), List.of()),
            Decision.LIKELIEST,
            new Provenance("test", Map.of(), 1, 1, Provenance.LIBRARY_VERSION),
            Map.of());

    Fit fit =
        OneVsRest.fit(
            TRAINING.withPrevious(previous),
            part -> constant(part.previousSum().intercept().lead(1, 0)));

    assertThat(((RuleSum) fit.form()).intercept().toArray()).containsExactly(7, 0, 3);
  }
}
