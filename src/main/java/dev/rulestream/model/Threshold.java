package dev.rulestream.model;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.rulestream.data.Features;
import dev.rulestream.data.Numbers;
import dev.rulestream.data.NumericColumn;
import dev.rulestream.data.Snapshot;
import org.roaringbitmap.RoaringBitmap;

/**
 * {@code field > value} if {@code above}, else {@code field <= value}.
 *
 * @param orMissing the answer when the field holds no number
 */
public record Threshold(
    String field, boolean above, double value, @JsonProperty("or_missing") boolean orMissing)
    implements Condition {
  public Threshold {
    requireNonNull(field, "field");
    if (!Double.isFinite(value)) {
      throw new IllegalArgumentException("the threshold on " + field + " is " + value);
    }
    value += 0.0; // -0 and 0 are one threshold
  }

  public static Threshold above(String field, double value) {
    return new Threshold(field, true, value, false);
  }

  public static Threshold atMost(String field, double value) {
    return new Threshold(field, false, value, false);
  }

  /** The answer for a value, in which NaN is missing. */
  public boolean holdsFor(double number) {
    return Double.isNaN(number) ? orMissing : (number > value) == above;
  }

  @Override
  public boolean holds(Features event) {
    return holdsFor(event.number(field));
  }

  @Override
  public Threshold negate() {
    return new Threshold(field, !above, value, !orMissing);
  }

  @Override
  public String describe() {
    return Words.orMissing(
        Words.quote(field) + (above ? " > " : " <= ") + Numbers.exact(value), orMissing);
  }

  @Override
  public RoaringBitmap cover(Snapshot data) {
    return data.column(field) instanceof NumericColumn column
        ? Covers.where(data.rowCount(), row -> holdsFor(column.value(row)))
        : Condition.super.cover(data);
  }
}
