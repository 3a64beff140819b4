package dev.rulestream.model;

import dev.rulestream.data.Features;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** A {@link RuleSum} laid out for scoring. */
final class CompiledSum implements Function<Features, Form.Activation> {
  static final String INTERCEPT_REASON = "the base rate";

  private final RuleSum sum;
  private final RuleMatcher matcher;
  private final Weights[] weights;
  private final String[] texts;

  CompiledSum(RuleSum sum) {
    this.sum = sum;
    this.matcher = new RuleMatcher(sum.rules().stream().map(WeightedRule::rule).toList());
    this.weights = sum.rules().stream().map(WeightedRule::weights).toArray(Weights[]::new);
    this.texts = sum.rules().stream().map(rule -> rule.rule().describe()).toArray(String[]::new);
  }

  @Override
  public Form.Activation apply(Features event) {
    return new Fired(matcher.match(event));
  }

  private final class Fired implements Form.Activation {
    private final long[] mask;

    Fired(long[] mask) {
      this.mask = mask;
    }

    @Override
    public double[] scores() {
      double[] scores = sum.intercept().toArray();
      for (int rule = RuleMatcher.next(mask, 0);
          rule >= 0;
          rule = RuleMatcher.next(mask, rule + 1)) {
        weights[rule].addTo(scores);
      }
      return scores;
    }

    @Override
    public List<Reason> contributions(int toward, int against) {
      List<Reason> parts = new ArrayList<>();
      for (int rule = RuleMatcher.next(mask, 0);
          rule >= 0;
          rule = RuleMatcher.next(mask, rule + 1)) {
        parts.add(new Reason(texts[rule], weights[rule].lead(toward, against)));
      }
      parts.add(new Reason(INTERCEPT_REASON, sum.intercept().lead(toward, against)));
      return parts;
    }
  }
}
