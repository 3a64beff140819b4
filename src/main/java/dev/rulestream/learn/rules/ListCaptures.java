package dev.rulestream.learn.rules;

import dev.rulestream.data.Snapshot;
import dev.rulestream.model.Condition;
import dev.rulestream.model.Covers;
import dev.rulestream.model.Rule;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.roaringbitmap.RoaringBitmap;

/** Hands each row to the first rule of a list that holds on it. */
final class ListCaptures {
  private ListCaptures() {}

  /**
   * The rules in order and then the default rule, each with its rows. A rule that gets no row is
   * dropped, and one that gets all that are left becomes the default.
   */
  static Map<Rule, RoaringBitmap> of(List<Rule> rules, Snapshot data) {
    Map<Rule, RoaringBitmap> captures = new LinkedHashMap<>();
    Map<Condition, RoaringBitmap> known = new HashMap<>();
    RoaringBitmap open = Covers.all(data.rowCount());
    for (Rule rule : rules) {
      RoaringBitmap captured = RoaringBitmap.and(open, rule.cover(data, known));
      if (captured.getCardinality() == open.getCardinality()) {
        break;
      }
      if (!captured.isEmpty()) {
        captures.put(rule, captured);
        open.andNot(captured);
      }
    }
    captures.put(Rule.ALWAYS, open);
    return captures;
  }
}
