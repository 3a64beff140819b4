package dev.rulestream.bench;

import dev.rulestream.data.Numbers;
import java.util.function.ToDoubleFunction;

/**
 * One published figure, and how we measure ours.
 *
 * @param floor the worst figure that other random splits can explain
 */
public record Claim(
    String learner,
    String data,
    String measure,
    String paper,
    double floor,
    boolean higherIsBetter,
    ToDoubleFunction<Tables> ours) {
  public static Claim atLeast(
      String learner,
      String data,
      String measure,
      String paper,
      double floor,
      ToDoubleFunction<Tables> ours) {
    return new Claim(learner, data, measure, paper, floor, true, ours);
  }

  public static Claim atMost(
      String learner,
      String data,
      String measure,
      String paper,
      double floor,
      ToDoubleFunction<Tables> ours) {
    return new Claim(learner, data, measure, paper, floor, false, ours);
  }

  /** Measures ours, and gives a row of a Markdown table. */
  String row(Tables tables) {
    double measured = ours.applyAsDouble(tables);
    boolean met = higherIsBetter ? measured >= floor : measured <= floor;
    return String.join(
        " | ",
        "| `" + learner + "`",
        data,
        measure,
        paper,
        Numbers.rounded(measured),
        Numbers.rounded(floor),
        met ? "met |" : "**missed** |");
  }
}
