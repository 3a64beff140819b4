package dev.rulestream.online;

import dev.rulestream.data.Features;
import dev.rulestream.model.FiredRules;
import dev.rulestream.model.Form;
import dev.rulestream.model.Link;
import dev.rulestream.model.Model;
import dev.rulestream.model.RuleMatcher;
import dev.rulestream.model.RuleSum;
import dev.rulestream.model.WeightedRule;
import dev.rulestream.model.Weights;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The weights of a rule sum between refreshes. Each label makes one gradient step on the rules that
 * fired. Copies with different steps run side by side, and the one with the least recent loss
 * serves.
 */
final class LiveWeights {
  private static final double[] STEPS = {0, 0.03, 0.15, 0.6, 2, 6};
  private static final double FADE = 1 - 1.0 / 500;

  /** Which rules fired on an event, and each copy's probabilities. */
  static final class Reading {
    final List<String> classes;
    final int[] fired;
    final double[][] probabilities;

    Reading(List<String> classes, int[] fired, double[][] probabilities) {
      this.classes = classes;
      this.fired = fired;
      this.probabilities = probabilities;
    }
  }

  private final List<String> classes;
  private final RuleSum sum;
  private final RuleMatcher matcher;
  private final float[][] copies = new float[STEPS.length][];
  private double[] losses = new double[STEPS.length];

  LiveWeights(Model trained) {
    classes = trained.classes();
    sum = (RuleSum) trained.form();
    matcher = new RuleMatcher(sum.rules().stream().map(WeightedRule::rule).toList());
    float[] start = new float[(sum.size() + 1) * classes.size()];
    for (int i = 0; i < start.length; i++) {
      int rule = i / classes.size();
      start[i] =
          (float)
              (rule == sum.size() ? sum.intercept() : sum.rules().get(rule).weights())
                  .get(i % classes.size());
    }
    Arrays.setAll(copies, unused -> start.clone());
  }

  private LiveWeights(LiveWeights other) {
    classes = other.classes;
    sum = other.sum;
    matcher = other.matcher;
    Arrays.setAll(copies, copy -> other.copies[copy].clone());
    losses = other.losses.clone();
  }

  LiveWeights copy() {
    return new LiveWeights(this);
  }

  void succeed(LiveWeights before) {
    losses = before.losses.clone();
  }

  Reading read(Features event) {
    long[] matches = matcher.match(event);
    int[] fired =
        IntStream.concat(
                IntStream.iterate(
                    RuleMatcher.next(matches, 0),
                    rule -> rule >= 0,
                    rule -> RuleMatcher.next(matches, rule + 1)),
                IntStream.of(sum.size()))
            .toArray();
    double[][] probabilities = new double[STEPS.length][];
    for (int copy = 0; copy < STEPS.length; copy++) {
      probabilities[copy] = activation(copies[copy], fired).scores();
      Link.SOFTMAX.apply(probabilities[copy]);
    }
    return new Reading(classes, fired, probabilities);
  }

  Form.Activation activation(Reading reading) {
    return activation(best(), reading.fired);
  }

  RuleSum serving() {
    return sum.reweighted(
        IntStream.concat(IntStream.of(sum.size()), IntStream.range(0, sum.size()))
            .mapToObj(rule -> Weights.of(activation(best(), new int[] {rule}).scores()))
            .toList());
  }

  void learn(Row row, double weight, @Nullable Reading asScored) {
    if (asScored != null) {
      judge(asScored, row.label());
    }
    int label = classes.indexOf(row.label());
    Reading now = read(row.features());
    for (int copy = 1; copy < STEPS.length && label >= 0; copy++) {
      double step = STEPS[copy] * Math.min(weight, 4) / now.fired.length;
      for (int rule : now.fired) {
        for (int k = 0; k < classes.size(); k++) {
          copies[copy][rule * classes.size() + k] +=
              (float) (step * ((k == label ? 1 : 0) - now.probabilities[copy][k]));
        }
      }
    }
  }

  void write(StateWriter out) {
    out.numbers(losses);
    Arrays.stream(copies).forEach(out::floats);
  }

  void read(StateReader in) {
    losses = in.numbers();
    Arrays.setAll(copies, unused -> in.floats());
  }

  private void judge(Reading asScored, String label) {
    int truth = asScored.classes.indexOf(label);
    for (int copy = 0; copy < STEPS.length; copy++) {
      losses[copy] *= FADE;
      for (int k = 0; k < asScored.classes.size(); k++) {
        double miss = (k == truth ? 1 : 0) - asScored.probabilities[copy][k];
        losses[copy] += miss * miss;
      }
    }
  }

  private float[] best() {
    int best = 0;
    for (int copy = 1; copy < STEPS.length; copy++) {
      best = losses[copy] < losses[best] ? copy : best;
    }
    return copies[best];
  }

  private FiredRules activation(float[] copy, int[] fired) {
    double[] weights = new double[fired.length * classes.size()];
    for (int i = 0; i < weights.length; i++) {
      weights[i] = copy[fired[i / classes.size()] * classes.size() + i % classes.size()];
    }
    return new FiredRules(sum.rules(), fired, weights);
  }
}
