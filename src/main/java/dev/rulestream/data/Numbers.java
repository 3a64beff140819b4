package dev.rulestream.data;

import java.math.BigDecimal;
import java.math.MathContext;

/** Numbers as text. */
public final class Numbers {
  private static final MathContext SHOWN_DIGITS = new MathContext(4);

  /** Every decimal of this many digits has a double of its own. */
  private static final int EXACT_DIGITS = 15;

  /** Up to 1e22 a power of ten is an exact double, so scaling by it rounds only once. */
  private static final int LAST_EXACT_POWER = 22;

  private Numbers() {}

  /** Text that reads back as exactly this number: {@code 1} for 1.0, and no needless exponent. */
  public static String exact(double number) {
    if (number == Math.rint(number) && Math.abs(number) < 1e15) {
      return Long.toString((long) number);
    }
    if (!Double.isFinite(number)) {
      return Double.toString(number);
    }
    BigDecimal decimal = BigDecimal.valueOf(number).stripTrailingZeros();
    boolean moderate = Math.abs(number) >= 1e-9 && Math.abs(number) < 1e21;
    return moderate ? decimal.toPlainString() : decimal.toString();
  }

  /** Four significant digits, for people. */
  public static String rounded(double number) {
    return exact(
        Double.isFinite(number)
            ? BigDecimal.valueOf(number).round(SHOWN_DIGITS).doubleValue()
            : number);
  }

  /** Like {@link #rounded}, with a sign always. */
  public static String signed(double number) {
    return (number < 0 ? "" : "+") + rounded(number);
  }

  /**
   * The shortest decimal {@code t} with {@code low <= t < high}, and of those the nearest to the
   * middle. It splits the data as the midpoint would, and is easier to read.
   */
  public static double shortestBetween(double low, double high) {
    double middle = low / 2 + high / 2;
    int magnitude = (int) Math.ceil(Math.log10(Math.max(Math.abs(low), Math.abs(high))));
    for (int exponent = Math.min(magnitude, LAST_EXACT_POWER);
        exponent >= Math.max(magnitude - EXACT_DIGITS, -LAST_EXACT_POWER);
        exponent--) {
      double power = Math.pow(10, Math.abs(exponent));
      double steps = Math.ceil((exponent < 0 ? middle * power : middle / power) - 0.5);
      double candidate = exponent < 0 ? steps / power : steps * power;
      if (low <= candidate && candidate < high) {
        return candidate + 0.0; // turns -0 into 0
      }
    }
    return low;
  }
}
