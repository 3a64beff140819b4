package dev.rulestream.monitor.figures;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Counts by true class (rows) and predicted class (columns), without abstentions.
 *
 * @param classes the commonest first; if there are more, a last row and column hold all the others
 */
public record ConfusionTable(List<String> classes, List<List<Integer>> counts) {
  private static final int MOST_CLASSES = 8;

  static ConfusionTable of(List<Labelled> outcomes, Map<String, Long> frequencies) {
    List<Labelled> decided =
        outcomes.stream().filter(outcome -> outcome.answer().label() != null).toList();
    List<String> all =
        decided.stream()
            .flatMap(
                outcome -> Stream.of(outcome.label(), requireNonNull(outcome.answer().label())))
            .distinct()
            .sorted(
                Comparator.<String>comparingLong(name -> -frequencies.getOrDefault(name, 0L))
                    .thenComparing(Comparator.naturalOrder()))
            .toList();
    List<String> shown = all.stream().limit(MOST_CLASSES).toList();
    int size = Math.min(all.size(), MOST_CLASSES + 1);
    int[][] counts = new int[size][size];
    decided.forEach(
        outcome ->
            counts[Math.floorMod(shown.indexOf(outcome.label()), size)][
                Math.floorMod(shown.indexOf(outcome.answer().label()), size)]++);
    return new ConfusionTable(
        shown, Arrays.stream(counts).map(row -> Arrays.stream(row).boxed().toList()).toList());
  }
}
