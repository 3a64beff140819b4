package dev.rulestream.bench;

import dev.rulestream.data.Event;
import dev.rulestream.data.Task;
import dev.rulestream.model.Model;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hipparchus.distribution.continuous.TDistribution;

/** The published results of {@code t-adaboost} and {@code belf-ocsvm}. */
public final class NoiseAndNoveltyClaims {
  private static final int FOLDS = 10;
  private static final int TRIALS = 10;

  /** Past this, the paper's paired test at p = 0.1 calls a difference significant. */
  private static final double SIGNIFICANT =
      new TDistribution(FOLDS - 1).inverseCumulativeProbability(0.95);

  /** A table with one class taken for normal, and the paper's γ and ν for it. */
  record Novelty(String table, String normal, double gamma, double nu) {
    static final Novelty TWONORM = new Novelty("twonorm", "0", 1.0 / 64, 0.3);
    static final Novelty WDBC = new Novelty("wdbc", "M", 1.0 / 64, 0.4);

    /** Trains on 70% of the normal class and 5% of the others, and tests on the rest. */
    double gMean(Tables tables, int trials, int rounds, boolean validate) {
      Map<String, String> settings =
          Map.of(
              "gamma",
              "" + gamma,
              "nu",
              "" + nu,
              "eta",
              "0.01",
              "sample",
              "3000",
              "rounds",
              "" + rounds,
              "validate",
              "" + validate);
      Map<Boolean, List<Event>> sides =
          tables.read(table).stream()
              .collect(Collectors.partitioningBy(event -> normal.equals(event.label())));
      List<Tables.Split> usual = Tables.repeats(relabelled(sides.get(true), "normal"), 0.7, trials);
      List<Tables.Split> novel =
          Tables.repeats(relabelled(sides.get(false), "novel"), 0.05, trials);
      double sum = 0;
      for (int trial = 0; trial < trials; trial++) {
        List<Event> polluted =
            Stream.concat(usual.get(trial).train().stream(), novel.get(trial).train().stream())
                .toList();
        Model model =
            new Tables.Split(relabelled(polluted, "normal"), List.of())
                .fit("belf-ocsvm", Task.ONE_CLASS, settings);
        sum +=
            Math.sqrt(
                Tables.accuracy(model, usual.get(trial).test())
                    * Tables.accuracy(model, novel.get(trial).test()));
      }
      return sum / trials;
    }

    private static List<Event> relabelled(List<Event> events, String label) {
      return events.stream().map(event -> event.withLabel(label)).toList();
    }
  }

  private NoiseAndNoveltyClaims() {}

  public static void main(String[] args) {
    Claim.print(all(), args);
  }

  static List<Claim> all() {
    return List.of(
        notWorse("sonar", 8, 0),
        notWorse("sonar", 8, 0.1),
        notWorse("adult", 3, 0),
        notWorse("adult", 3, 0.1),
        gMean(Novelty.TWONORM, "0.771"),
        gMean(Novelty.WDBC, "0.776"));
  }

  /** The test error on each fold of a two-class table, after flipping some training labels. */
  static double[] errors(
      List<Event> events, int folds, double noise, String learner, Map<String, String> settings) {
    List<String> classes = events.stream().map(Event::label).distinct().toList();
    Random random = new Random(1);
    UnaryOperator<Event> noisy =
        event ->
            random.nextDouble() < noise
                ? event.withLabel(classes.get(1 - classes.indexOf(event.label())))
                : event;
    return Tables.folds(events, folds, 1).stream()
        .map(fold -> new Tables.Split(fold.train().stream().map(noisy).toList(), fold.test()))
        .mapToDouble(fold -> 1 - Tables.accuracy(fold.fit(learner, settings), fold.test()))
        .toArray();
  }

  private static Claim notWorse(String table, int leaves, double noise) {
    return Claim.atMost(
        "t-adaboost",
        table,
        "paired t of the error, clipped t = 0.9 less t = 1, "
            + Math.round(100 * noise)
            + "% of labels flipped",
        "never significantly worse",
        SIGNIFICANT,
        tables -> {
          List<Event> events = tables.read(table);
          double[] tempered = errors(events, FOLDS, noise, "t-adaboost", asPublished(0.9, leaves));
          double[] ordinary = errors(events, FOLDS, noise, "t-adaboost", asPublished(1, leaves));
          return Arrays.equals(tempered, ordinary)
              ? 0
              : new org.apache.commons.math3.stat.inference.TTest().pairedT(tempered, ordinary);
        });
  }

  private static Map<String, String> asPublished(double t, int leaves) {
    return Map.of(
        "t", "" + t, "leaves", "" + leaves, "rounds", "20", "smoothing", "0", "step", "bound");
  }

  private static Claim gMean(Novelty problem, String paper) {
    return Claim.atLeast(
        "belf-ocsvm",
        problem.table(),
        "g-mean, up to 20 rounds by validation",
        paper,
        0.75,
        tables -> problem.gMean(tables, TRIALS, 20, true));
  }
}
