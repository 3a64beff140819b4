package dev.rulestream.model;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** For one field: which rules of a {@link RuleBlock} each of its values leaves standing. */
final class FieldMasks {
  /** A condition, and the bit of the rule that has it. */
  record Use<C extends Condition>(long bit, C condition) {}

  private FieldMasks() {}

  private static <C extends Condition> long standing(List<Use<C>> uses, Predicate<C> holds) {
    long mask = -1L;
    for (Use<C> use : uses) {
      mask &= holds.test(use.condition()) ? -1L : ~use.bit();
    }
    return mask;
  }

  /** One mask for each interval between the field's thresholds. */
  static final class Numeric {
    private final String name;

    /** Filled up with infinities to one less than a power of two. */
    private final double[] cuts;

    private final long[] byInterval;
    private final long ifMissing;

    Numeric(List<Use<Threshold>> uses) {
      name = uses.get(0).condition().field();
      double[] own =
          uses.stream().mapToDouble(use -> use.condition().value()).sorted().distinct().toArray();
      cuts = Arrays.copyOf(own, 2 * Integer.highestOneBit(own.length) - 1);
      Arrays.fill(cuts, own.length, cuts.length, Double.POSITIVE_INFINITY);
      byInterval = new long[own.length + 1];
      for (int interval = 0; interval < byInterval.length; interval++) {
        double upperEnd = interval < own.length ? own[interval] : Double.POSITIVE_INFINITY;
        byInterval[interval] = standing(uses, condition -> condition.holdsFor(upperEnd));
      }
      ifMissing = standing(uses, Threshold::orMissing);
    }

    String name() {
      return name;
    }

    /** A binary search with no branch to mispredict: a sign bit says which way to go. */
    long mask(double value) {
      if (Double.isNaN(value)) {
        return ifMissing;
      }
      int interval = 0;
      for (int stride = (cuts.length + 1) >> 1; stride > 0; stride >>= 1) {
        interval +=
            stride & (int) (Double.doubleToRawLongBits(cuts[interval + stride - 1] - value) >> 63);
      }
      return byInterval[interval];
    }
  }

  /** One mask for each category that a rule names, and one for all others. */
  static final class Categorical {
    private final String name;
    private final Map<String, Long> byCategory = new HashMap<>();
    private final long ifOther;
    private final long ifMissing;

    Categorical(List<Use<Category>> uses) {
      name = uses.get(0).condition().field();
      for (Use<Category> use : uses) {
        for (String value : use.condition().values()) {
          byCategory.computeIfAbsent(
              value, unused -> standing(uses, condition -> condition.holdsFor(value)));
        }
      }
      ifOther = standing(uses, Category::negated);
      ifMissing = standing(uses, Category::orMissing);
    }

    String name() {
      return name;
    }

    long mask(@Nullable String value) {
      if (value == null) {
        return ifMissing;
      }
      Long named = byCategory.get(value);
      return named == null ? ifOther : named;
    }
  }
}
