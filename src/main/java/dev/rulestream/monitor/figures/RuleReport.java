package dev.rulestream.monitor.figures;

import static java.util.Objects.requireNonNull;

import dev.rulestream.model.Evidence;
import dev.rulestream.model.Model;
import dev.rulestream.model.RuleList;
import dev.rulestream.model.RuleMatcher;
import dev.rulestream.model.WeightedRule;
import dev.rulestream.model.Weights;
import dev.rulestream.model.Wording;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One serving rule, and how it does on the newest labelled events.
 *
 * @param says what the rule adds to a sum, or decides in a list
 * @param favours the class that it speaks for; null for regression
 * @param weight its lead for that class over the next, or what it adds to a regression's value
 * @param coverage the share of events on which it holds or, in a list, decides
 * @param right the share of those that have the favoured class or, for regression, a label on the
 *     side of the mean that the rule points to
 * @param chance the same share among all events, which a useful rule exceeds
 */
public record RuleReport(
    String rule,
    String says,
    @Nullable String favours,
    double weight,
    double coverage,
    double right,
    double chance) {
  /** A list keeps its order, and the rules of a sum are {@link #ranked}. */
  static List<RuleReport> of(Model model, List<Labelled> window) {
    List<WeightedRule> rules = model.form().rules();
    boolean list = model.form() instanceof RuleList;
    List<List<Labelled>> covers = covers(rules, window, list);
    double mean =
        model.classes().isEmpty()
            ? window.stream()
                .mapToDouble(Labelled::target)
                .filter(Double::isFinite)
                .average()
                .orElse(0)
            : 0;
    Stream<RuleReport> reports =
        IntStream.range(0, rules.size())
            .mapToObj(i -> of(model, rules.get(i), covers.get(i), window, mean));
    return list ? reports.toList() : ranked(reports);
  }

  /**
   * Those that move the scores most come first, with the classes taking turns. Otherwise the broad
   * rules of a common class would bury those of the rare one that people look for.
   */
  private static List<RuleReport> ranked(Stream<RuleReport> reports) {
    Map<String, Integer> taken = new HashMap<>();
    Map<Integer, List<RuleReport>> turns = new TreeMap<>();
    for (RuleReport report :
        reports.sorted(Comparator.comparingDouble(each -> -each.influence())).toList()) {
      int turn = taken.merge(String.valueOf(report.favours()), 1, Integer::sum);
      turns.computeIfAbsent(turn, unused -> new ArrayList<>()).add(report);
    }
    return turns.values().stream().flatMap(List::stream).toList();
  }

  public String inWords() {
    return "if " + rule + " then " + says;
  }

  private static RuleReport of(
      Model model, WeightedRule rule, List<Labelled> cover, List<Labelled> window, double mean) {
    Weights weights = rule.weights();
    Wording wording = new Wording(model.classes(), model.link());
    boolean list = model.form() instanceof RuleList;
    List<Integer> strongest =
        IntStream.range(0, weights.size())
            .boxed()
            .sorted(Comparator.comparingDouble(k -> -weights.get(k)))
            .toList();
    double weight = weights.lead(strongest.get(0), strongest.size() > 1 ? strongest.get(1) : -1);
    String favours = model.classes().isEmpty() ? null : model.classes().get(strongest.get(0));
    double direction = list ? weight - mean : weight;
    Predicate<Labelled> agrees =
        favours == null
            ? outcome -> (outcome.target() - mean) * direction > 0
            : outcome -> outcome.label().equals(favours);
    Evidence trained = rule.evidence();
    return new RuleReport(
        Texts.shortened(rule.rule().describe()),
        Texts.shortened(list ? wording.verdict(weights) : wording.votes(weights)),
        favours == null ? null : Texts.shortened(favours),
        weight,
        window.isEmpty() && trained != null
            ? trained.support()
            : cover.size() / (double) window.size(),
        share(cover, agrees),
        share(window, agrees));
  }

  private static List<List<Labelled>> covers(
      List<WeightedRule> rules, List<Labelled> window, boolean firstOnly) {
    RuleMatcher matcher = new RuleMatcher(rules.stream().map(WeightedRule::rule).toList());
    List<List<Labelled>> covers =
        Stream.<List<Labelled>>generate(ArrayList::new).limit(rules.size()).toList();
    for (Labelled outcome : window) {
      long[] matches = matcher.match(requireNonNull(outcome.features()));
      for (int i = RuleMatcher.next(matches, 0);
          i >= 0;
          i = firstOnly ? -1 : RuleMatcher.next(matches, i + 1)) {
        covers.get(i).add(outcome);
      }
    }
    return covers;
  }

  private static double share(List<Labelled> outcomes, Predicate<Labelled> test) {
    return outcomes.stream().filter(test).count() / (double) outcomes.size();
  }

  /** The standard deviation of what the rule adds, which is RuleFit's importance. */
  private double influence() {
    return Math.abs(weight) * (Double.isNaN(coverage) ? 1 : Math.sqrt(coverage * (1 - coverage)));
  }
}
