package dev.rulestream.learn;

import dev.rulestream.data.Task;
import dev.rulestream.settings.InputException;
import dev.rulestream.settings.Settings;

/**
 * Turns a snapshot into a model. A learner holds no state, so one instance serves all threads. It
 * is found through {@link java.util.ServiceLoader}.
 */
public interface Learner {
  LearnerInfo info();

  /**
   * Throws {@link InputException} if settings that are each in range do not go together, or do not
   * suit the task. It runs when a topology is read, long before there are rows to learn from.
   */
  default void check(Settings settings, Task task) {}

  /**
   * The same training gives the same fit, unless its budget runs out; the learner then returns its
   * best so far. {@link Trainer} has already dealt with degenerate data: a classification has at
   * least two classes, each with some weight, and the rows differ in at least one feature.
   */
  Fit fit(Training training);
}
