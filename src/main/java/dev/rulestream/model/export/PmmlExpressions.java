package dev.rulestream.model.export;

import dev.rulestream.data.Numbers;
import dev.rulestream.model.export.Formula.Branch;
import dev.rulestream.model.export.Formula.Call;
import dev.rulestream.model.export.Formula.Choice;
import dev.rulestream.model.export.Formula.Constant;
import dev.rulestream.model.export.Formula.Guarded;
import dev.rulestream.model.export.Formula.Name;
import dev.rulestream.model.export.Formula.Operator;
import dev.rulestream.model.export.Formula.Text;

/** Spells formulas as PMML expressions. */
final class PmmlExpressions {
  private PmmlExpressions() {}

  static void add(Xml parent, Formula formula) {
    if (formula instanceof Constant constant) {
      addConstant(parent, "double", Numbers.exact(constant.value()));
    } else if (formula instanceof Text text) {
      addConstant(parent, "string", text.value());
    } else if (formula instanceof Name name) {
      parent.add("FieldRef").with("field", name.name());
    } else if (formula instanceof Call call) {
      addCall(parent, call);
    } else if (formula instanceof Guarded guarded) {
      // A comparison with a missing value would make the whole answer missing.
      Xml choice = apply(parent, "if");
      add(choice, Operator.MISSING.of(guarded.field()));
      addConstant(choice, "boolean", Boolean.toString(guarded.orMissing()));
      add(choice, guarded.test());
    } else if (formula instanceof Choice choice) {
      Xml place = parent;
      for (Branch branch : choice.branches()) {
        place = apply(place, "if");
        add(place, branch.test());
        add(place, branch.result());
      }
      add(place, choice.otherwise());
    } else {
      parent.add("Constant").with("missing", "true");
    }
  }

  private static void addCall(Xml parent, Call call) {
    Xml apply = apply(parent, call.operator().pmml);
    call.arguments().forEach(argument -> add(apply, argument));
  }

  private static Xml apply(Xml parent, String function) {
    return parent.add("Apply").with("function", function);
  }

  private static void addConstant(Xml parent, String type, String value) {
    parent.add("Constant").with("dataType", type).setText(value);
  }
}
