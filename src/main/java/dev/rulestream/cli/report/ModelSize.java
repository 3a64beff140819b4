package dev.rulestream.cli.report;

import dev.rulestream.model.Model;
import java.util.List;

/** How much of a model there is to read. */
public record ModelSize(int parts, int conditions) {
  public static ModelSize of(Model model) {
    return new ModelSize(
        model.form().size(),
        model.form().rules().stream().mapToInt(rule -> rule.rule().size()).sum());
  }

  /** Of one model, or the means over several. */
  static List<Figure> figures(Figure.Unit unit, double parts, double conditions) {
    boolean areRules = areRules(parts, conditions);
    return List.of(
        unit.of("rules", areRules ? "rules" : "parts", parts),
        unit.of("conditions", conditions).relevantIf(areRules));
  }

  /** As in {@code 4 rules with 7 conditions}. */
  String inWords() {
    return areRules(parts, conditions)
        ? Figure.counted(parts, "rule") + " with " + Figure.counted(conditions, "condition")
        : Figure.counted(parts, "part");
  }

  /** A form without conditions, such as a kernel vote, has parts that are not rules. */
  private static boolean areRules(double parts, double conditions) {
    return conditions > 0 || parts == 0;
  }
}
