package dev.rulestream.model;

import dev.rulestream.data.Features;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A {@link RuleSum} laid out for scoring. Its rules can also be scored with other weights, so
 * weights that change at every label need no compiling.
 */
public final class CompiledSum implements Function<Features, Form.Activation> {

  private final List<WeightedRule> rules;
  private final RuleMatcher matcher;
  private final int outputs;
  private final double[] ownWeights;

  // Filled as reasons ask for them. Threads may race to do so, harmlessly.
  private final @Nullable String[] texts;

  public CompiledSum(RuleSum sum) {
    rules = sum.rules();
    matcher = new RuleMatcher(rules.stream().map(WeightedRule::rule).toList());
    outputs = sum.outputs();
    texts = new String[rules.size()];
    ownWeights = Arrays.copyOf(sum.intercept().toArray(), (rules.size() + 1) * outputs);
    for (int rule = 0; rule < rules.size(); rule++) {
      double[] weights = rules.get(rule).weights().toArray();
      System.arraycopy(weights, 0, ownWeights, (rule + 1) * outputs, outputs);
    }
  }

  @Override
  public Form.Activation apply(Features event) {
    return new Fired(matcher.match(event), ownWeights);
  }

  /** See {@link RuleMatcher#match}. */
  public long[] match(Features event) {
    return matcher.match(event);
  }

  /**
   * What the matched rules add up to under other weights. Neither array may change afterwards.
   *
   * @param weights one for each output: first those of the intercept, then those of each rule
   */
  public Form.Activation activation(long[] matches, double[] weights) {
    return new Fired(matches, weights);
  }

  private static boolean noneSpeaksFor(List<Reason> parts) {
    for (Reason part : parts) {
      if (part.weight() > 0) {
        return false;
      }
    }
    return true;
  }

  private String text(int rule) {
    String text = texts[rule];
    if (text == null) {
      text = rules.get(rule).rule().describe();
      texts[rule] = text;
    }
    return text;
  }

  private final class Fired implements Form.Activation {
    private final long[] mask;
    private final double[] weights;

    Fired(long[] mask, double[] weights) {
      this.mask = mask;
      this.weights = weights;
    }

    /** Two outputs at a time, which keeps both sums in registers. */
    @Override
    public double[] scores() {
      double[] scores = new double[outputs];
      for (int k = 0; k < outputs; k += 2) {
        int next = Math.min(k + 1, outputs - 1);
        double first = weights[k];
        double second = weights[next];
        for (int word = 0; word < mask.length; word++) {
          for (long bits = mask[word]; bits != 0; bits &= bits - 1) {
            int start = (word * Long.SIZE + Long.numberOfTrailingZeros(bits) + 1) * outputs;
            first += weights[start + k];
            second += weights[start + next];
          }
        }
        scores[k] = first;
        scores[next] = second;
      }
      return scores;
    }

    @Override
    public List<Reason> contributions(int toward, int against) {
      List<Reason> parts = new ArrayList<>(rules.size() + 2);
      for (int rule = RuleMatcher.next(mask, 0);
          rule >= 0;
          rule = RuleMatcher.next(mask, rule + 1)) {
        parts.add(new Reason(text(rule), lead((rule + 1) * outputs, toward, against)));
      }
      if (against >= 0 && noneSpeaksFor(parts)) {
        addAbsence(parts, toward, against);
      }
      parts.add(new Reason(Reason.BASE_RATE, lead(0, toward, against)));
      return parts;
    }

    /**
     * Where only the base rate speaks for a class, the reason is the rule that is not there to
     * speak against it.
     */
    private void addAbsence(List<Reason> parts, int toward, int against) {
      int missed = -1;
      double strongest = 0;
      for (int rule = 0; rule < rules.size(); rule++) {
        Evidence evidence = rules.get(rule).evidence();
        double pull =
            -lead((rule + 1) * outputs, toward, against)
                * (evidence == null ? 1 : evidence.support());
        if (pull > strongest && RuleMatcher.next(mask, rule) != rule) {
          missed = rule;
          strongest = pull;
        }
      }
      if (missed >= 0) {
        List<Condition> conditions = rules.get(missed).rule().conditions();
        parts.add(
            new Reason(
                conditions.size() == 1
                    ? conditions.get(0).negate().describe()
                    : "not (" + text(missed) + ")",
                -lead((missed + 1) * outputs, toward, against)));
      }
    }

    private double lead(int start, int toward, int against) {
      return weights[start + toward] - (against < 0 ? 0 : weights[start + against]);
    }
  }
}
