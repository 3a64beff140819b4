package dev.rulestream.model;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import dev.rulestream.data.Features;
import dev.rulestream.data.Snapshot;
import org.roaringbitmap.RoaringBitmap;

/** One test on an event. Every condition has an answer for every event, and an exact opposite. */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "test")
@JsonSubTypes({
  @JsonSubTypes.Type(value = Threshold.class, name = "threshold"),
  @JsonSubTypes.Type(value = Category.class, name = "category"),
  @JsonSubTypes.Type(value = Missing.class, name = "missing"),
  @JsonSubTypes.Type(value = Projection.class, name = "projection"),
  @JsonSubTypes.Type(value = Subgraph.class, name = "subgraph")
})
public sealed interface Condition permits Threshold, Category, Missing, Projection, Subgraph {
  boolean holds(Features event);

  /** The condition that holds exactly when this one does not. */
  Condition negate();

  /** In words, such as {@code amount > 900}. */
  String describe();

  /** The rows on which the condition holds. */
  default RoaringBitmap cover(Snapshot data) {
    return Covers.where(data.rowCount(), row -> holds(data.row(row)));
  }
}
