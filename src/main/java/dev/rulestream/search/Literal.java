package dev.rulestream.search;

import dev.rulestream.data.Snapshot;
import dev.rulestream.model.Condition;
import org.roaringbitmap.RoaringBitmap;

/** A condition, and the rows of a snapshot on which it holds. The bitmap must not be changed. */
public record Literal(Condition condition, RoaringBitmap cover) {
  public static Literal of(Condition condition, Snapshot data) {
    return new Literal(condition, condition.cover(data));
  }
}
