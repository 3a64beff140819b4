package dev.rulestream.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class ModelDiffTest {
  @Test
  void saysWhichRulesCameWentAndChangedWeight() {
    Model after =
        ScorerTest.MODEL.withForm(
            RuleSum.builder(2)
                .add(Rule.ALWAYS, Weights.binary(-1))
                .add(
                    Rule.of(Category.isNot("country", "DE"), Threshold.above("amount", 900)),
                    Weights.binary(2.5))
                .add(Rule.of(Threshold.atMost("hour", 5)), Weights.binary(-1))
                .build());
    assertThat(ModelDiff.between(ScorerTest.MODEL, after))
        .isEqualTo(
            new ModelDiff(
                List.of(new ModelDiff.Change("hour <= 5", "", "ok +1")),
                List.of(new ModelDiff.Change("device is missing", "fraud +0.5", "")),
                List.of(
                    new ModelDiff.Change(
                        "amount > 900 and country != DE", "fraud +1.8", "fraud +2.5")),
                1));
  }
}
