package dev.rulestream.model;

import dev.rulestream.data.Features;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;

/** For one field: which rules each of its values leaves standing. */
sealed interface FieldMasks {
  /** A condition on the field, and the position of the rule that has it. */
  record Use<C extends Condition>(int rule, C condition) {}

  String name();

  /** The mask for the event's value, which lies at the position, or nowhere if that is -1. */
  long[] mask(Features event, int position);

  private static <C extends Condition> long[] standing(
      long[] everyRule, List<Use<C>> uses, Predicate<C> holds) {
    long[] mask = everyRule.clone();
    for (Use<C> use : uses) {
      if (!holds.test(use.condition())) {
        mask[use.rule() / Long.SIZE] &= ~(1L << use.rule());
      }
    }
    return mask;
  }

  /** One mask for each interval between the field's thresholds. */
  final class Numeric implements FieldMasks {
    private final String name;
    private final double[] cuts;
    private final long[][] byInterval;
    private final long[] ifMissing;

    Numeric(String name, List<Use<Threshold>> uses, long[] everyRule) {
      this.name = name;
      cuts =
          uses.stream().mapToDouble(use -> use.condition().value()).distinct().sorted().toArray();
      byInterval =
          DoubleStream.concat(Arrays.stream(cuts), DoubleStream.of(Double.POSITIVE_INFINITY))
              .mapToObj(
                  upperEnd -> standing(everyRule, uses, condition -> condition.holdsFor(upperEnd)))
              .toArray(long[][]::new);
      ifMissing = standing(everyRule, uses, Threshold::orMissing);
    }

    @Override
    public String name() {
      return name;
    }

    @Override
    public long[] mask(Features event, int position) {
      double value = position < 0 ? Double.NaN : event.numberAt(position);
      if (Double.isNaN(value)) {
        return ifMissing;
      }
      // Counting has no branch to mispredict, and a field has few cuts.
      int interval = 0;
      for (double cut : cuts) {
        interval += value > cut ? 1 : 0;
      }
      return byInterval[interval];
    }
  }

  /** One mask for each category that a rule names, and one for all others. */
  final class Categorical implements FieldMasks {
    private final String name;
    private final Map<String, long[]> byCategory = new HashMap<>();
    private final long[] ifOther;
    private final long[] ifMissing;

    Categorical(String name, List<Use<Category>> uses, long[] everyRule) {
      this.name = name;
      uses.stream()
          .flatMap(use -> use.condition().values().stream())
          .distinct()
          .forEach(
              value ->
                  byCategory.put(
                      value, standing(everyRule, uses, condition -> condition.holdsFor(value))));
      ifOther = standing(everyRule, uses, Category::negated);
      ifMissing = standing(everyRule, uses, Category::orMissing);
    }

    @Override
    public String name() {
      return name;
    }

    @Override
    public long[] mask(Features event, int position) {
      String value = position < 0 ? null : event.categoryAt(position);
      return value == null ? ifMissing : byCategory.getOrDefault(value, ifOther);
    }
  }
}
