package dev.rulestream.model.export;

import dev.rulestream.data.FieldRoles;
import dev.rulestream.model.Link;
import dev.rulestream.model.Model;
import dev.rulestream.model.Prediction;
import dev.rulestream.model.RuleSum;
import dev.rulestream.model.WeightedRule;
import dev.rulestream.model.export.Formula.Constant;
import dev.rulestream.model.export.Formula.Name;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * A model as PMML 4.4. Each rule is a derived field of 1 or 0. A sum of rules is a regression on
 * those, and a list is a tree of one level, whose first matching node decides.
 */
public final class PmmlExport {
  private static final Formula ONE = new Constant(1);

  private final Exportable source;
  private final Model model;
  private final Verdict verdict;
  private final boolean regression;
  private final String target;

  private PmmlExport(Model given, String labelField) {
    source = new Exportable(given);
    model = source.model();
    verdict = new Verdict(model);
    regression = model.classes().isEmpty();
    target = source.freeName(labelField.isEmpty() ? FieldRoles.DEFAULT.label() : labelField);
  }

  /** Throws {@link InputException}, with the reason, on a model that cannot be exported. */
  public static String of(Model model, String labelField) {
    return new PmmlExport(model, labelField).document();
  }

  private String document() {
    Xml pmml = Xml.root("http://www.dmg.org/PMML-4_4", "PMML").with("version", "4.4");
    pmml.add("Header")
        .add("Application")
        .with("name", "Rulestream")
        .with("version", model.provenance().library());
    addDictionary(pmml.add("DataDictionary"));
    if (model.form() instanceof RuleSum sum) {
      addRegression(openModel(pmml, "RegressionModel"), sum);
    } else {
      addTree(openModel(pmml, "TreeModel"), model.form().rules());
    }
    return pmml.document();
  }

  private void addDictionary(Xml dictionary) {
    for (String field : source.fields().numbers()) {
      typed(dictionary.add("DataField"), field, true);
    }
    for (String field : source.fields().categories()) {
      typed(dictionary.add("DataField"), field, false)
          .add("Value")
          .with("value", "")
          .with("property", "missing");
    }
    Xml label = typed(dictionary.add("DataField"), target, regression);
    model.classes().forEach(name -> label.add("Value").with("value", name));
  }

  private Xml openModel(Xml pmml, String kind) {
    Xml element =
        pmml.add(kind)
            .with("functionName", regression ? "regression" : "classification")
            .with("algorithmName", model.provenance().learner());
    Xml schema = element.add("MiningSchema");
    Stream.concat(source.fields().numbers().stream(), source.fields().categories().stream())
        .forEach(
            field ->
                schema
                    .add("MiningField")
                    .with("name", field)
                    .with("invalidValueTreatment", "asMissing"));
    schema.add("MiningField").with("name", target).with("usageType", "target");
    return element;
  }

  private void addRegression(Xml element, RuleSum sum) {
    Xml output = element.add("Output");
    addAnswer(output, verdict.label(addStrengths(output)));
    Xml derived = element.add("LocalTransformations");
    List<String> flags = addFlags(derived, sum.rules());
    if (!regression) {
      element.with("normalizationMethod", model.link() == Link.SHARES ? "simplemax" : "softmax");
    }
    for (int k = 0; k < sum.outputs(); k++) {
      Xml table = element.add("RegressionTable");
      if (!regression) {
        table.with("targetCategory", model.classes().get(k));
      }
      if (model.link() == Link.SHARES) {
        addPredictor(table.with("intercept", 0), addShare(derived, sum, k), 1);
        continue;
      }
      table.with("intercept", sum.intercept().get(k));
      for (int i = 0; i < flags.size(); i++) {
        addPredictor(table, flags.get(i), sum.rules().get(i).weights().get(k));
      }
    }
  }

  /** A share has a floor, which a regression table cannot apply. */
  private String addShare(Xml derived, RuleSum sum, int k) {
    Formula total = RuleFormulas.sum(sum, weights -> weights.get(k));
    Name score = new Name(addDerived(derived, "score " + (k + 1), total));
    return addDerived(derived, "share " + (k + 1), Verdict.share(score));
  }

  private static void addPredictor(Xml table, String field, double coefficient) {
    if (coefficient != 0) {
      table.add("NumericPredictor").with("name", field).with("coefficient", coefficient);
    }
  }

  private void addTree(Xml element, List<WeightedRule> rules) {
    Xml output = element.add("Output");
    List<Formula> strengths = addStrengths(output);
    addAnswer(
        output,
        model.classes().size() == 1
            ? new Formula.Text(model.classes().get(0))
            : verdict.label(strengths));
    List<WeightedRule> tested = rules.subList(0, rules.size() - 1);
    List<String> flags =
        tested.isEmpty() ? List.of() : addFlags(element.add("LocalTransformations"), tested);
    Xml root = element.add("Node");
    root.add("True");
    for (int i = 0; i < rules.size(); i++) {
      Xml node = root.add("Node");
      if (i < flags.size()) {
        node.add("SimplePredicate")
            .with("field", flags.get(i))
            .with("operator", "equal")
            .with("value", 1);
      } else {
        node.add("True");
      }
      addScores(node, verdict.constant(rules.get(i).weights()));
    }
  }

  private void addScores(Xml node, Prediction prediction) {
    if (regression) {
      node.with("score", prediction.value());
      return;
    }
    node.with(
        "score",
        Collections.max(model.classes(), Comparator.comparingDouble(prediction::probability)));
    prediction
        .probabilities()
        .forEach(
            (name, probability) ->
                node.add("ScoreDistribution")
                    .with("value", name)
                    .with("recordCount", probability)
                    .with("probability", probability));
  }

  /** The outputs that the answer is made from: each class's probability, or the value. */
  private List<Formula> addStrengths(Xml output) {
    if (regression) {
      String name = freeName("predicted_value");
      typed(output.add("OutputField"), name, true).with("feature", "predictedValue");
      return List.of(new Name(name));
    }
    List<Formula> names = new ArrayList<>();
    for (String label : model.classes()) {
      String name = freeName("probability(" + label + ")");
      typed(output.add("OutputField"), name, true)
          .with("feature", "probability")
          .with("value", label);
      names.add(new Name(name));
    }
    return names;
  }

  /** The target field knows nothing of thresholds, abstention or the order that settles a tie. */
  private void addAnswer(Xml output, Formula answer) {
    Xml field = typed(output.add("OutputField"), freeName(Exportable.ANSWER), regression);
    PmmlExpressions.add(field.with("feature", "transformedValue"), answer);
  }

  private List<String> addFlags(Xml derived, List<WeightedRule> rules) {
    List<String> names = new ArrayList<>();
    for (WeightedRule rule : rules) {
      Formula flag = Formula.choice(RuleFormulas.holds(rule.rule()), ONE, Formula.ZERO);
      names.add(addDerived(derived, "rule " + (names.size() + 1), flag));
    }
    return names;
  }

  private String addDerived(Xml derived, String wanted, Formula formula) {
    String name = freeName(wanted);
    PmmlExpressions.add(typed(derived.add("DerivedField"), name, true), formula);
    return name;
  }

  private String freeName(String wanted) {
    String name = source.freeName(wanted);
    return name.equals(target) ? freeName(name + "_") : name;
  }

  private static Xml typed(Xml field, String name, boolean numeric) {
    return field
        .with("name", name)
        .with("optype", numeric ? "continuous" : "categorical")
        .with("dataType", numeric ? "double" : "string");
  }
}
