package dev.rulestream.learn.rules;

import java.util.stream.IntStream;
import org.hipparchus.util.MathArrays;

/** Where the extremes of an array lie. Of equal values the first wins. */
public final class Positions {
  private Positions() {}

  public static int ofLeast(double[] values) {
    return IntStream.range(0, values.length)
        .reduce((best, next) -> values[next] < values[best] ? next : best)
        .orElseThrow();
  }

  public static int ofGreatest(double[] values) {
    return ofLeast(MathArrays.scale(-1, values));
  }
}
