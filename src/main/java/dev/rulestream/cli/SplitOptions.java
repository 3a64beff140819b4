package dev.rulestream.cli;

import dev.rulestream.data.Event;
import dev.rulestream.data.Numbers;
import dev.rulestream.data.Sampling;
import dev.rulestream.data.Task;
import dev.rulestream.settings.InputException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that split rows into those to train on and those to test on. */
final class SplitOptions {
  private static final int DEFAULT_FOLDS = 5;

  @Option(
      names = "--folds",
      paramLabel = "K",
      converter = Converters.Positive.class,
      description = "The number of stratified folds. Default: 5.")
  private @Nullable Integer folds;

  @Option(
      names = "--test-share",
      paramLabel = "SHARE",
      converter = Converters.Share.class,
      description = "In place of folds, test on this share of the rows, such as 0.3.")
  private @Nullable Double testShare;

  @Option(
      names = "--repeats",
      paramLabel = "N",
      converter = Converters.Positive.class,
      description = "Split this often, shuffled anew each time. Default: 1.")
  private int repeats = 1;

  boolean areGiven() {
    return folds != null || testShare != null || repeats > 1;
  }

  CrossValidation split(Study study, List<Event> events) {
    if (folds != null && testShare != null) {
      throw new InputException("give --folds or --test-share, not both");
    }
    List<Event> usable =
        events.stream()
            .filter(event -> event.label() != null || study.task() == Task.ONE_CLASS)
            .toList();
    int[] strata = strata(study.task(), usable);
    SplittableRandom seeds = new SplittableRandom(study.seed());
    List<BitSet> testSets = new ArrayList<>();
    for (int repeat = 0; repeat < repeats; repeat++) {
      testSets.addAll(
          testShare == null
              ? folds(strata, seeds.nextLong())
              : List.of(holdOut(strata, testShare, seeds.nextLong())));
    }
    String once =
        testShare == null
            ? foldCount() + "-fold cross-validation"
            : "a random " + Numbers.rounded(100 * testShare) + "% held out";
    return new CrossValidation(
        study,
        usable,
        events.size(),
        testSets,
        once + (repeats > 1 ? ", " + repeats + " times" : ""));
  }

  private int foldCount() {
    return folds == null ? DEFAULT_FOLDS : folds;
  }

  private List<BitSet> folds(int[] strata, long seed) {
    if (foldCount() < 2 || foldCount() > strata.length) {
      throw new InputException(
          "--folds is "
              + foldCount()
              + ", but must be at least 2 and at most the number of rows, "
              + strata.length);
    }
    int[] foldOf = Sampling.stratifiedFolds(strata, foldCount(), seed);
    return IntStream.range(0, foldCount())
        .mapToObj(fold -> rowsWhere(strata.length, row -> foldOf[row] == fold))
        .toList();
  }

  /** Takes rows at even steps from a shuffle that is sorted by stratum. */
  private static BitSet holdOut(int[] strata, double share, long seed) {
    int[] rank = Sampling.stratifiedFolds(strata, strata.length, seed);
    BitSet test =
        rowsWhere(
            strata.length,
            row -> Math.round((rank[row] + 1) * share) > Math.round(rank[row] * share));
    if (test.isEmpty() || test.cardinality() == strata.length) {
      throw new InputException(
          "--test-share "
              + Numbers.exact(share)
              + " of "
              + strata.length
              + " rows leaves none to "
              + (test.isEmpty() ? "test" : "train")
              + " on");
    }
    return test;
  }

  private static BitSet rowsWhere(int count, IntPredicate condition) {
    return IntStream.range(0, count)
        .filter(condition)
        .collect(BitSet::new, BitSet::set, BitSet::or);
  }

  private static int[] strata(Task task, List<Event> events) {
    Map<String, Integer> positions = new HashMap<>();
    return events.stream()
        .mapToInt(
            event ->
                task == Task.REGRESSION
                    ? 0
                    : positions.computeIfAbsent(
                        Objects.toString(event.label(), ""), unused -> positions.size()))
        .toArray();
  }
}
