package dev.rulestream.model;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** An immutable vector of finite numbers: one for each class, or a single one for regression. */
public final class Weights {
  private final double[] values;

  private Weights(double[] values) {
    for (double value : values) {
      if (!Double.isFinite(value)) {
        throw new IllegalArgumentException("a weight is " + value);
      }
    }
    this.values = values;
  }

  @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
  public static Weights of(double... values) {
    return new Weights(values.clone());
  }

  public static Weights zeros(int size) {
    return new Weights(new double[size]);
  }

  /** Two weights that put the second class ahead of the first by the margin. */
  public static Weights binary(double margin) {
    return new Weights(new double[] {0 - margin / 2, margin / 2});
  }

  /** A vote for one class. */
  public static Weights single(int size, int position, double value) {
    double[] values = new double[size];
    values[position] = value;
    return new Weights(values);
  }

  public int size() {
    return values.length;
  }

  public double get(int position) {
    return values[position];
  }

  @JsonValue
  public double[] toArray() {
    return values.clone();
  }

  public void addTo(double[] sums) {
    for (int i = 0; i < values.length; i++) {
      sums[i] += values[i];
    }
  }

  public Weights plus(Weights other) {
    double[] sums = other.toArray();
    addTo(sums);
    return new Weights(sums);
  }

  public Weights times(double factor) {
    return new Weights(Arrays.stream(values).map(value -> value * factor + 0.0).toArray());
  }

  /** How far these weights put one output ahead of another, or of zero if {@code against} is -1. */
  public double lead(int toward, int against) {
    return values[toward] - (against < 0 ? 0 : values[against]);
  }

  public boolean allZero() {
    return Arrays.stream(values).allMatch(value -> value == 0);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Weights that && Arrays.equals(values, that.values);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(values);
  }

  @Override
  public String toString() {
    return Arrays.toString(values);
  }
}
