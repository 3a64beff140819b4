package dev.rulestream.model;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.rulestream.data.Features;
import dev.rulestream.data.Snapshot;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.roaringbitmap.RoaringBitmap;

/**
 * Conditions that must all hold. Redundant ones are merged and the rest put in a fixed order, so
 * rules that were found in different ways compare equal.
 */
public record Rule(@JsonValue List<Condition> conditions) {
  /** The rule with no conditions. */
  public static final Rule ALWAYS = new Rule(List.of());

  @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
  public Rule {
    conditions = Conjunctions.simplify(conditions);
  }

  public static Rule of(Condition... conditions) {
    return new Rule(List.of(conditions));
  }

  public Rule and(Condition condition) {
    return new Rule(Stream.concat(conditions.stream(), Stream.of(condition)).toList());
  }

  public int size() {
    return conditions.size();
  }

  public boolean holds(Features event) {
    for (Condition condition : conditions) {
      if (!condition.holds(event)) {
        return false;
      }
    }
    return true;
  }

  /** False if two of the conditions contradict each other. */
  public boolean canFire() {
    return !Conjunctions.contradictory(conditions);
  }

  /** The rows on which the rule holds. */
  public RoaringBitmap cover(Snapshot data) {
    return cover(data, new HashMap<>());
  }

  /** As {@link #cover(Snapshot)}, sharing the covers of single conditions between many rules. */
  public RoaringBitmap cover(Snapshot data, Map<Condition, RoaringBitmap> known) {
    RoaringBitmap rows = RoaringBitmap.bitmapOfRange(0, data.rowCount());
    for (Condition condition : conditions) {
      rows.and(known.computeIfAbsent(condition, unknown -> unknown.cover(data)));
    }
    rows.removeRunCompression();
    return rows;
  }

  /** In words, such as {@code amount > 900 and country != DE}. */
  public String describe() {
    return conditions.isEmpty()
        ? "always"
        : conditions.stream().map(Condition::describe).collect(Collectors.joining(" and "));
  }

  @Override
  public String toString() {
    return describe();
  }
}
