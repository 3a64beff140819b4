package dev.rulestream.learn.rules;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rulestream.Samples;
import dev.rulestream.data.Snapshot;
import dev.rulestream.model.Category;
import dev.rulestream.model.Missing;
import dev.rulestream.model.Rule;
import dev.rulestream.model.Threshold;
import java.util.List;
import org.junit.jupiter.api.Test;

class ListCapturesTest {
  private static final Snapshot DATA = Samples.snapshot(Samples.threeClasses(200, 1));

  @Test
  void dropsDeadRulesAndConditionsThatEarlierRulesSettle() {
    Rule high = Rule.of(Threshold.above("x", 0.5));
    Category red = Category.is("colour", "red");
    List<Rule> list =
        List.of(high, Rule.of(Threshold.above("x", 0.7)), Rule.of(Threshold.atMost("x", 0.6), red));
    assertThat(ListCaptures.of(list, DATA).keySet())
        .containsExactly(high, Rule.of(red), Rule.ALWAYS);
  }

  @Test
  void ofTwoConditionsThatSayTheSameOneStays() {
    Rule twice = Rule.of(Threshold.above("y", -1), new Missing("y", true, true));
    assertThat(ListCaptures.of(List.of(twice), DATA).keySet())
        .map(Rule::size)
        .containsExactly(1, 0);
  }
}
