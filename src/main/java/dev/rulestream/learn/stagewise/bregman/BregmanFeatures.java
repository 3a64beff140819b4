package dev.rulestream.learn.stagewise.bregman;

import dev.rulestream.data.Snapshot;
import dev.rulestream.model.Condition;
import dev.rulestream.model.Rule;
import dev.rulestream.model.RuleSum;
import dev.rulestream.model.Threshold;
import dev.rulestream.model.WeightedRule;
import dev.rulestream.model.Weights;
import dev.rulestream.search.Binarizer;
import dev.rulestream.search.Literal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.roaringbitmap.RoaringBitmap;

/** The fixed features of the Bregman booster: bins, and the rules of an earlier model. */
final class BregmanFeatures {
  private BregmanFeatures() {}

  /**
   * The constant, and for each output the indicators of each column's bins. A row lies in one bin a
   * column, which keeps row norms small and parallel steps long.
   */
  static List<Feature> bins(BregmanProblem problem, int quantiles) {
    Snapshot data = problem.data();
    List<Rule> rules = new ArrayList<>(List.of(Rule.ALWAYS));
    data.columns()
        .forEach(column -> rules.addAll(bins(data.withColumns(List.of(column)), quantiles)));
    List<Feature> features = new ArrayList<>();
    for (Rule rule : rules) {
      int[] rows = rule.cover(data).toArray();
      for (int output = 0; output < problem.outputs() && rows.length > 0; output++) {
        features.add(Feature.indicator(rule, output, rows));
      }
    }
    return features;
  }

  private static List<Rule> bins(Snapshot oneColumn, int quantiles) {
    List<Rule> bins = new ArrayList<>();
    Rule above = Rule.ALWAYS;
    for (Literal literal : Binarizer.literals(oneColumn, quantiles, Binarizer.Negations.NONE)) {
      if (literal.condition() instanceof Threshold cut) {
        bins.add(above.and(Threshold.atMost(cut.field(), cut.value())));
        above = Rule.of(cut);
      } else {
        bins.add(Rule.of(literal.condition()));
      }
    }
    if (above.size() > 0) {
      bins.add(above);
    }
    return bins;
  }

  /**
   * For each output the constant, and the rules of a sum that move its score most on these rows.
   */
  static List<Feature> strongest(BregmanProblem problem, RuleSum sum, int perOutput) {
    Snapshot data = problem.data();
    Map<Condition, RoaringBitmap> known = new HashMap<>();
    List<Feature> features = new ArrayList<>();
    for (int output : IntStream.range(0, problem.outputs()).toArray()) {
      Map<Feature, Double> effects = new LinkedHashMap<>();
      for (WeightedRule rule : sum.rules()) {
        double lambda = problem.lambda(rule.weights(), output);
        int[] rows = lambda == 0 ? new int[0] : rule.rule().cover(data, known).toArray();
        if (rows.length > 0 && rows.length < data.rowCount()) {
          effects.put(Feature.indicator(rule.rule(), output, rows), lambda * lambda * rows.length);
        }
      }
      features.add(
          Feature.indicator(Rule.ALWAYS, output, IntStream.range(0, data.rowCount()).toArray()));
      effects.entrySet().stream()
          .sorted(Map.Entry.<Feature, Double>comparingByValue().reversed())
          .limit(perOutput)
          .forEach(entry -> features.add(entry.getKey()));
    }
    return features;
  }

  /** Gives the features the λ they have in a sum, unless that fits these rows worse than zero. */
  static void resume(BregmanProblem problem, List<Feature> features, RuleSum sum) {
    Map<Rule, Weights> weights = new HashMap<>(Map.of(Rule.ALWAYS, sum.intercept()));
    sum.rules().forEach(rule -> weights.put(rule.rule(), rule.weights()));
    Weights none = Weights.zeros(sum.outputs());
    ToDoubleFunction<Feature> lambda =
        feature -> problem.lambda(weights.getOrDefault(feature.rule, none), feature.output);
    double atZero = problem.loss();
    features.forEach(feature -> problem.step(feature, lambda.applyAsDouble(feature)));
    if (problem.loss() > atZero) {
      features.forEach(feature -> problem.step(feature, -lambda.applyAsDouble(feature)));
    }
  }
}
