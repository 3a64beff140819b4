package dev.rulestream.learn;

/**
 * Turns a snapshot into a model. A learner holds no state, so one instance serves all threads. It
 * is found through {@link java.util.ServiceLoader}.
 */
public interface Learner {
  LearnerInfo info();

  /**
   * The same training gives the same fit, unless its budget runs out; the learner then returns its
   * best so far. {@link Trainer} has already dealt with degenerate data: a classification has at
   * least two classes, each with some weight, and the rows differ in at least one feature.
   */
  Fit fit(Training training);
}
