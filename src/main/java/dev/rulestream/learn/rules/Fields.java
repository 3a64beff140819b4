package dev.rulestream.learn.rules;

import dev.rulestream.model.Category;
import dev.rulestream.model.Condition;
import dev.rulestream.model.Missing;
import dev.rulestream.model.Threshold;

/** The fields that conditions test. */
public final class Fields {
  private Fields() {}

  /** Of a condition on one field, as the nodes of a tree have. */
  public static String of(Condition condition) {
    if (condition instanceof Threshold threshold) {
      return threshold.field();
    }
    return condition instanceof Category category
        ? category.field()
        : ((Missing) condition).field();
  }
}
