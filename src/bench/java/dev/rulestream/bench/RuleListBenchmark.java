package dev.rulestream.bench;

import dev.rulestream.Samples;
import dev.rulestream.data.Event;
import dev.rulestream.data.Features;
import dev.rulestream.data.Snapshot;
import dev.rulestream.model.Model;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;

/**
 * The {@code sbrl} list, at its defaults and held to ten rules of two conditions, against Weka's
 * JRip at its defaults, on stratified folds of adult. Takes the data folder and, to keep a run
 * short, the numbers of the folds from 1 to 3.
 */
public final class RuleListBenchmark {
  private static final int FOLDS = 3;

  private static final int WARM_UP_PARTS = 8;
  private static final Map<String, String> SHORT =
      Map.of("rules-per-class", "5", "conditions", "2", "iterations", "5000");

  private RuleListBenchmark() {}

  public static void main(String[] args) {
    List<Tables.Split> folds = Tables.folds(new Tables(Path.of(args[0])).read("adult"), FOLDS, 1);
    System.out.println(
        "| fold | learner | AUC | accuracy % | rules | conditions | CPU seconds | of JRip's |\n"
            + "|---|---|---|---|---|---|---|---|");
    warmUp(folds.get(0));
    Map<String, List<Result>> results = new LinkedHashMap<>();
    List<String> chosen = List.of(args).subList(1, args.length);
    for (int fold = 1; fold <= FOLDS; fold++) {
      if (chosen.isEmpty() || chosen.contains(Integer.toString(fold))) {
        Tables.Split split = folds.get(fold - 1);

        Result peer = jrip(split);
        for (Map.Entry<String, Result> run :
            List.of(
                Map.entry("JRip", peer),
                Map.entry("`sbrl`", sbrl(split, Map.of())),
                Map.entry("`sbrl`, short", sbrl(split, SHORT)))) {
          run.getValue().print(Integer.toString(fold), run.getKey(), peer);
          results.computeIfAbsent(run.getKey(), learner -> new ArrayList<>()).add(run.getValue());
        }
      }
    }
    results.forEach(
        (learner, runs) ->
            Result.mean(runs).print("mean", learner, Result.mean(results.get("JRip"))));
  }

  /** Runs both on a few rows, so that neither is timed while the JVM still interprets it. */
  private static void warmUp(Tables.Split fold) {
    List<Event> few = Tables.folds(fold.train(), WARM_UP_PARTS, 1).get(0).test();
    Tables.Split split = new Tables.Split(few, few);
    jrip(split);
    sbrl(split, Map.of());
  }

  private record Result(
      double auc, double accuracy, double rules, double conditions, double seconds) {
    static Result mean(List<Result> runs) {
      ToDoubleFunction<ToDoubleFunction<Result>> mean =
          figure -> runs.stream().mapToDouble(figure).average().orElseThrow();
      return new Result(
          mean.applyAsDouble(Result::auc),
          mean.applyAsDouble(Result::accuracy),
          mean.applyAsDouble(Result::rules),
          mean.applyAsDouble(Result::conditions),
          mean.applyAsDouble(Result::seconds));
    }

    void print(String fold, String learner, Result peer) {
      System.out.printf(
          Locale.ROOT,
          "| %s | %s | %.3f | %.1f | %.0f | %.0f | %.1f | %.2f |%n",
          fold,
          learner,
          auc,
          100 * accuracy,
          rules,
          conditions,
          seconds,
          seconds / peer.seconds);
    }
  }

  /** Its time includes building the snapshot, where JRip's leaves out building its instances. */
  private static Result sbrl(Tables.Split split, Map<String, String> settings) {
    double start = Cpu.seconds();
    Model model = split.fit("sbrl", settings);
    double seconds = Cpu.seconds() - start;
    return new Result(
        Tables.auc(model, split.test(), model.classes().get(1)),
        Tables.accuracy(model, split.test()),
        model.form().size(),
        model.form().rules().stream().mapToInt(rule -> rule.rule().size()).sum(),
        seconds);
  }

  private static Result jrip(Tables.Split split) {
    Snapshot data = Samples.snapshot(split.train());
    JRipPeer jrip = new JRipPeer(data);
    double seconds = Cpu.secondsOf(jrip::train);
    return new Result(
        auc(event -> jrip.probabilities(event)[1], split.test(), data.classes().get(1)),
        jrip.accuracy(split.test()),
        jrip.rules(),
        jrip.conditions(),
        seconds);
  }

  /** A list gives only a few distinct scores, so pairs of events are counted by score. */
  private static double auc(ToDoubleFunction<Features> score, List<Event> events, String positive) {
    Map<Double, int[]> counts = new TreeMap<>();
    for (Event event : events) {
      int[] tied = counts.computeIfAbsent(score.applyAsDouble(event.features()), s -> new int[2]);
      tied[positive.equals(event.label()) ? 1 : 0]++;
    }
    double wins = 0;
    double negatives = 0;
    for (int[] tied : counts.values()) {
      wins += tied[1] * (negatives + tied[0] / 2.0);
      negatives += tied[0];
    }
    return wins / (negatives * (events.size() - negatives));
  }
}
