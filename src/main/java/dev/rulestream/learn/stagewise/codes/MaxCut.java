package dev.rulestream.learn.stagewise.codes;

import dev.rulestream.learn.OutputCodes;
import dev.rulestream.model.Weights;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/** Splits of the classes into two sides, ranked by the weight of the pairs that they part. */
final class MaxCut {
  private static final int MOST_CLASSES_TO_ENUMERATE = 10;
  private static final int LOCAL_SEARCHES = 5;

  private MaxCut() {}

  /**
   * Best first: every split of a few classes, or else the ends of some local searches.
   *
   * @param pairs symmetric
   */
  static List<Weights> ranked(double[][] pairs, SplittableRandom random) {
    List<Weights> splits =
        pairs.length <= MOST_CLASSES_TO_ENUMERATE
            ? OutputCodes.exhaustive(pairs.length)
            : Stream.generate(() -> improved(OutputCodes.randomSplit(pairs.length, random), pairs))
                .limit(LOCAL_SEARCHES)
                .toList();
    Map<Weights, Double> values = new LinkedHashMap<>();
    splits.forEach(split -> values.put(split, value(split, pairs)));
    return values.entrySet().stream()
        .sorted(Map.Entry.<Weights, Double>comparingByValue().reversed())
        .map(Map.Entry::getKey)
        .toList();
  }

  static double value(Weights split, double[][] pairs) {
    double value = 0;
    for (int a = 0; a < pairs.length; a++) {
      for (int b = 0; b < a; b++) {
        value += split.get(a) == split.get(b) ? 0 : pairs[a][b];
      }
    }
    return value;
  }

  /** Moves single classes across for as long as that helps. */
  private static Weights improved(Weights start, double[][] pairs) {
    double[] sides = start.toArray();
    boolean moved = true;
    for (int sweep = 0; moved && sweep < pairs.length; sweep++) {
      moved = false;
      for (int a = 0; a < sides.length; a++) {
        double gain = 0;
        for (int b = 0; b < sides.length; b++) {
          gain += a == b ? 0 : sides[a] * sides[b] * pairs[a][b];
        }
        if (gain > 0) {
          sides[a] = -sides[a];
          moved = true;
        }
      }
    }
    return Weights.of(sides);
  }
}
