package dev.rulestream.search;

/** The worth of a condition, from the sums of the statistics on its two sides. */
@FunctionalInterface
public interface Gain {
  /** Negative infinity or NaN rules the condition out. The arrays must not be kept or changed. */
  double of(double[] inside, double[] outside);

  /** Whether swapping the sides changes nothing, so that half the conditions need no trying. */
  default boolean isSymmetric() {
    return false;
  }

  /** Marks a gain that is the same with its sides swapped, as a tree's is. */
  static Gain symmetric(Gain gain) {
    return new Gain() {
      @Override
      public double of(double[] inside, double[] outside) {
        return gain.of(inside, outside);
      }

      @Override
      public boolean isSymmetric() {
        return true;
      }
    };
  }
}
