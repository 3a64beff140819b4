package dev.rulestream.bench;

import dev.rulestream.data.Numbers;
import java.nio.file.Path;
import java.util.List;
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

  /** Measures the claims whose learner or {@code learner:data} is named, or all, as table rows. */
  public static void print(List<Claim> claims, String[] folderThenNames) {
    Tables tables = new Tables(Path.of(folderThenNames[0]));
    List<String> names = List.of(folderThenNames).subList(1, folderThenNames.length);
    for (Claim claim : claims) {
      String learner = claim.learner().replaceFirst(" .*", "");
      if (names.isEmpty()
          || names.contains(learner)
          || names.contains(learner + ":" + claim.data())) {
        double ours = claim.ours().applyAsDouble(tables);
        boolean met = claim.higherIsBetter() ? ours >= claim.floor() : ours <= claim.floor();
        System.out.println(
            String.join(
                " | ",
                "| `" + claim.learner() + "`",
                claim.data(),
                claim.measure(),
                claim.paper(),
                Numbers.rounded(ours),
                Numbers.rounded(claim.floor()),
                met ? "met |" : "**missed** |"));
      }
    }
  }
}
