package dev.rulestream.learn.rules;

import dev.rulestream.data.Snapshot;
import dev.rulestream.model.Condition;
import dev.rulestream.model.Rule;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.roaringbitmap.RoaringBitmap;

/** Rules that the training rows cannot tell apart, of which a reader needs only one. */
public final class SameCover {
  private SameCover() {}

  /** For each set of rows that some rule covers, the first of its shortest rules, in order. */
  public static Map<RoaringBitmap, Rule> shortest(
      Stream<Rule> rules, Snapshot data, Map<Condition, RoaringBitmap> known) {
    return rules
        .distinct()
        .collect(
            Collectors.toMap(
                rule -> rule.cover(data, known),
                rule -> rule,
                BinaryOperator.minBy(Comparator.comparingInt(Rule::size)),
                LinkedHashMap::new));
  }
}
