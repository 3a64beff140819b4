package dev.rulestream.model;

import dev.rulestream.data.Features;
import dev.rulestream.data.FieldNames;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Up to 64 rules, matched in one word. */
final class RuleBlock {
  /** Where the block's fields lie in events of one shape; -1 for one that they lack. */
  private static final class Binding {
    final FieldNames shape;
    final int[] numberAt;
    final int[] categoryAt;

    Binding(FieldNames shape, FieldMasks.Numeric[] numbers, FieldMasks.Categorical[] categories) {
      this.shape = shape;
      numberAt = new int[numbers.length];
      categoryAt = new int[categories.length];
      Arrays.setAll(numberAt, i -> shape.positionOf(numbers[i].name()));
      Arrays.setAll(categoryAt, i -> shape.positionOf(categories[i].name()));
    }
  }

  private final long everyRule;
  private final FieldMasks.Numeric[] numbers;
  private final FieldMasks.Categorical[] categories;
  private final List<FieldMasks.Use<Condition>> slowTests = new ArrayList<>();

  // Threads may race to replace it, harmlessly: a binding is immutable and checked before use.
  private Binding lastBinding;

  RuleBlock(List<Rule> rules) {
    everyRule = -1L >>> (Long.SIZE - rules.size());
    Map<String, List<FieldMasks.Use<Threshold>>> thresholds = new TreeMap<>();
    Map<String, List<FieldMasks.Use<Category>>> sets = new TreeMap<>();
    for (int rule = 0; rule < rules.size(); rule++) {
      for (Condition condition : rules.get(rule).conditions()) {
        if (condition instanceof Threshold test) {
          thresholds
              .computeIfAbsent(test.field(), unused -> new ArrayList<>())
              .add(new FieldMasks.Use<>(1L << rule, test));
        } else if (condition instanceof Category test) {
          sets.computeIfAbsent(test.field(), unused -> new ArrayList<>())
              .add(new FieldMasks.Use<>(1L << rule, test));
        } else {
          slowTests.add(new FieldMasks.Use<>(1L << rule, condition));
        }
      }
    }
    numbers =
        thresholds.values().stream()
            .map(FieldMasks.Numeric::new)
            .toArray(FieldMasks.Numeric[]::new);
    categories =
        sets.values().stream()
            .map(FieldMasks.Categorical::new)
            .toArray(FieldMasks.Categorical[]::new);
    lastBinding = new Binding(new FieldNames(List.of()), numbers, categories);
  }

  long match(Features event) {
    Binding binding = lastBinding;
    if (!binding.shape.equals(event.names())) {
      binding = new Binding(event.names(), numbers, categories);
      lastBinding = binding;
    }
    long standing = everyRule;
    for (int i = 0; i < numbers.length; i++) {
      int position = binding.numberAt[i];
      standing &= numbers[i].mask(position < 0 ? Double.NaN : event.numberAt(position));
    }
    for (int i = 0; i < categories.length; i++) {
      int position = binding.categoryAt[i];
      standing &= categories[i].mask(position < 0 ? null : event.categoryAt(position));
    }
    for (int i = 0; i < slowTests.size(); i++) {
      FieldMasks.Use<Condition> test = slowTests.get(i);
      if ((standing & test.bit()) != 0 && !test.condition().holds(event)) {
        standing &= ~test.bit();
      }
    }
    return standing;
  }
}
