package dev.rulestream.model;

import java.util.stream.IntStream;

/**
 * The exponential to nine digits, several times faster than {@link Math#exp} and, unlike it, the
 * same to the last bit on every machine.
 */
public final class FastExp {
  private static final int STEP_BITS = 8;
  private static final int STEPS = 1 << STEP_BITS;
  private static final double STEP = StrictMath.log(2) / STEPS;
  private static final double LIMIT = 700;
  private static final long[] POWER_BITS =
      IntStream.range(0, STEPS)
          .mapToLong(i -> Double.doubleToLongBits(StrictMath.exp(i * STEP)))
          .toArray();

  /** Adding this leaves a number's nearest integer in the low bits of the sum. */
  private static final double ROUNDER = 0x1.8p52;

  private FastExp() {}

  /** Arguments past 700 either way count as 700, so the result is always finite and positive. */
  public static double of(double x) {
    double bounded = Math.abs(x) > LIMIT ? Math.copySign(LIMIT, x) : x;
    double rounded = bounded * (1 / STEP) + ROUNDER;
    int steps = (int) Double.doubleToRawLongBits(rounded);
    double rest = bounded - (rounded - ROUNDER) * STEP;
    double power =
        Double.longBitsToDouble(
            POWER_BITS[steps & (STEPS - 1)] + ((long) (steps >> STEP_BITS) << 52));
    return power * (1 + rest * (1 + rest * 0.5));
  }
}
