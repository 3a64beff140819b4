package dev.rulestream.learn.rules;

import dev.rulestream.model.Category;
import dev.rulestream.model.Condition;
import dev.rulestream.model.Missing;
import dev.rulestream.model.Threshold;

/** The fields that conditions test. */
public final class Fields {
  private Fields() {}

  /** The field of a threshold, a category or a missing test, which are all that a tree uses. */
  public static String of(Condition condition) {
    if (condition instanceof Threshold threshold) {
      return threshold.field();
    }
    return condition instanceof Category category
        ? category.field()
        : ((Missing) condition).field();
  }
}
