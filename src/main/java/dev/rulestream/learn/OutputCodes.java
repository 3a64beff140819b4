package dev.rulestream.learn;

import dev.rulestream.model.Weights;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Output codes, which turn many classes into two-class problems (Dietterich and Bakiri, 1995). A
 * split gives each class +1 or -1 and is never constant; a code is a list of splits, its columns.
 */
public final class OutputCodes {
  private static final int MAX_EXHAUSTIVE_CLASSES = 16;
  private static final int DRAWS_PER_SPLIT = 30;

  private OutputCodes() {}

  /** How many splits there are, not counting opposites. */
  public static long splitCount(int classes) {
    return classes >= Long.SIZE ? Long.MAX_VALUE : (1L << (classes - 1)) - 1;
  }

  /** Every split once. The first class is -1 in each. */
  public static List<Weights> exhaustive(int classes) {
    if (classes > MAX_EXHAUSTIVE_CLASSES) {
      throw new IllegalArgumentException(classes + " classes have too many splits to list");
    }
    return IntStream.range(1, 1 << (classes - 1))
        .mapToObj(bits -> split(classes, k -> ((bits << 1 >> k) & 1) == 1))
        .toList();
  }

  /** Each class against the others. Two classes need only one split. */
  public static List<Weights> oneVsRest(int classes) {
    return IntStream.range(classes == 2 ? 1 : 0, classes)
        .mapToObj(one -> split(classes, k -> k == one))
        .toList();
  }

  /** A random split into two halves, as equal as can be. */
  public static Weights randomSplit(int classes, RandomGenerator random) {
    Set<Integer> half =
        random.ints(0, classes).distinct().limit(classes / 2).boxed().collect(Collectors.toSet());
    return split(classes, half::contains);
  }

  /**
   * The exhaustive code if that is no longer than asked. Otherwise random splits, each the best of
   * a few draws at parting the classes whose code words are closest so far. The code grows past the
   * length if that is needed to give every class its own word.
   */
  public static List<Weights> separated(int classes, int length, RandomGenerator random) {
    if (splitCount(classes) <= length) {
      return exhaustive(classes);
    }
    List<Weights> code = new ArrayList<>();
    int[][] distances = new int[classes][classes];
    while (code.size() < length || !allDiffer(distances)) {
      Weights best =
          Stream.generate(() -> randomSplit(classes, random))
              .limit(DRAWS_PER_SPLIT)
              .max(Comparator.comparingDouble(split -> separation(split, distances)))
              .orElseThrow();
      code.add(best);
      for (int a = 0; a < classes; a++) {
        for (int b = 0; b < a; b++) {
          distances[a][b] += best.get(a) == best.get(b) ? 0 : 1;
        }
      }
    }
    return List.copyOf(code);
  }

  private static Weights split(int classes, IntPredicate positive) {
    return Weights.of(
        IntStream.range(0, classes).mapToDouble(k -> positive.test(k) ? 1 : -1).toArray());
  }

  /** Parting two classes is worth a quarter as much for each split that parts them already. */
  private static double separation(Weights split, int[][] distances) {
    double worth = 0;
    for (int a = 0; a < split.size(); a++) {
      for (int b = 0; b < a; b++) {
        worth += split.get(a) == split.get(b) ? 0 : Math.scalb(1.0, -2 * distances[a][b]);
      }
    }
    return worth;
  }

  private static boolean allDiffer(int[][] distances) {
    return IntStream.range(0, distances.length)
        .allMatch(a -> IntStream.range(0, a).allMatch(b -> distances[a][b] > 0));
  }
}
