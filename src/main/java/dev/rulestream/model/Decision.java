package dev.rulestream.model;

import org.jspecify.annotations.Nullable;

/**
 * How probabilities become a label, or no label.
 *
 * @param positive a class that is predicted once its probability reaches the threshold, and only
 *     then; null to predict the likeliest class
 * @param band abstain when the probability is nearer than this to the point where the label changes
 * @param rejector a learnt score with one output; abstain where it is not positive
 */
public record Decision(
    @Nullable String positive, double threshold, double band, @Nullable RuleSum rejector) {
  public static final Decision LIKELIEST = new Decision(null, 0.5, 0, null);

  public Decision {
    if (rejector != null && rejector.outputs() != 1) {
      throw new IllegalArgumentException("a rejector must have one output");
    }
  }

  public Decision withBand(double width) {
    return new Decision(positive, threshold, width, rejector);
  }

  public Decision withRejector(@Nullable RuleSum learnt) {
    return new Decision(positive, threshold, band, learnt);
  }
}
