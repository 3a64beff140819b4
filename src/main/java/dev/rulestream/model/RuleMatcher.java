package dev.rulestream.model;

import dev.rulestream.data.Features;
import dev.rulestream.data.FieldNames;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Finds which of many rules hold. Each field is read once, and its value selects a mask of the
 * rules that it leaves standing, so the cost grows with the fields and not with the conditions.
 * Safe to share between threads.
 */
public final class RuleMatcher {
  /** Where this matcher's fields lie in events of one shape. */
  private static final class Binding {
    final FieldNames shape;
    final int[] positions;

    Binding(FieldNames shape, FieldMasks[] fields) {
      this.shape = shape;
      this.positions =
          Arrays.stream(fields).mapToInt(field -> shape.positionOf(field.name())).toArray();
    }
  }

  private record SlowTest(int rule, Condition condition) {}

  private final long[] everyRule;
  private final FieldMasks[] fields;
  private final SlowTest[] slowTests;

  // Threads may race to replace it, harmlessly: a binding is immutable and checked before use.
  private Binding lastBinding;

  public RuleMatcher(List<Rule> rules) {
    everyRule = new long[(rules.size() + Long.SIZE - 1) / Long.SIZE];
    Map<String, List<FieldMasks.Use<Threshold>>> thresholds = new TreeMap<>();
    Map<String, List<FieldMasks.Use<Category>>> categories = new TreeMap<>();
    List<SlowTest> others = new ArrayList<>();
    for (int rule = 0; rule < rules.size(); rule++) {
      everyRule[rule / Long.SIZE] |= 1L << rule;
      for (Condition condition : rules.get(rule).conditions()) {
        if (condition instanceof Threshold threshold) {
          thresholds
              .computeIfAbsent(threshold.field(), unused -> new ArrayList<>())
              .add(new FieldMasks.Use<>(rule, threshold));
        } else if (condition instanceof Category category) {
          categories
              .computeIfAbsent(category.field(), unused -> new ArrayList<>())
              .add(new FieldMasks.Use<>(rule, category));
        } else {
          others.add(new SlowTest(rule, condition));
        }
      }
    }
    List<FieldMasks> masks = new ArrayList<>();
    thresholds.forEach((name, uses) -> masks.add(new FieldMasks.Numeric(name, uses, everyRule)));
    categories.forEach(
        (name, uses) -> masks.add(new FieldMasks.Categorical(name, uses, everyRule)));
    fields = masks.toArray(FieldMasks[]::new);
    slowTests = others.toArray(SlowTest[]::new);
    lastBinding = new Binding(new FieldNames(List.of()), fields);
  }

  /** A bit for each rule, set if it holds. Walk the bits with {@link #next}. */
  public long[] match(Features event) {
    Binding binding = lastBinding;
    if (!binding.shape.equals(event.names())) {
      binding = new Binding(event.names(), fields);
      lastBinding = binding;
    }
    long[] standing = everyRule.clone();
    for (int i = 0; i < fields.length; i++) {
      long[] mask = fields[i].mask(event, binding.positions[i]);
      for (int word = 0; word < standing.length; word++) {
        standing[word] &= mask[word];
      }
    }
    for (SlowTest test : slowTests) {
      long bit = 1L << test.rule();
      if ((standing[test.rule() / Long.SIZE] & bit) != 0 && !test.condition().holds(event)) {
        standing[test.rule() / Long.SIZE] &= ~bit;
      }
    }
    return standing;
  }

  /** The first rule at or after {@code from} that holds, or -1. */
  public static int next(long[] matches, int from) {
    long skip = -1L << from;
    for (int word = from / Long.SIZE; word < matches.length; word++, skip = -1L) {
      if ((matches[word] & skip) != 0) {
        return word * Long.SIZE + Long.numberOfTrailingZeros(matches[word] & skip);
      }
    }
    return -1;
  }
}
