package dev.rulestream.learn.stagewise.tempered;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.rulestream.Samples;
import dev.rulestream.data.Event;
import dev.rulestream.data.Snapshot;
import dev.rulestream.optim.Budget;
import dev.rulestream.optim.LogSpace;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TemperedTreesTest {
  private static final Snapshot DATA = noisy(80);
  private static final double[] SHARES = shares();

  @Test
  void theRiskRunsFromGiniToMatusita() {
    assertThat(new Temperature(0).risk(0.7, 0.3)).isCloseTo(4 * 0.21, within(1e-12));
    assertThat(new Temperature(1).risk(0.7, 0.3)).isCloseTo(2 * Math.sqrt(0.21), within(1e-12));
    assertThat(new Temperature(0.9999).risk(0.7, 0.3)).isCloseTo(2 * Math.sqrt(0.21), within(1e-4));
  }

  @ParameterizedTest
  @CsvSource({"0, 0", "0.5, 0", "0.5, 0.01", "1.1, 0.01"})
  void theFirstSplitIsTheBestOfAllThatAreAllowed(double t, double smoothing) {
    TemperedTrees trees = new TemperedTrees(DATA, SHARES, new Temperature(t), smoothing);
    double best = Double.POSITIVE_INFINITY;
    for (String field : List.of("x", "y")) {
      for (int row = 0; row < DATA.rowCount(); row++) {
        double[][] sides = new double[2][2];
        for (int i = 0; i < DATA.rowCount(); i++) {
          sides[DATA.row(i).number(field) > DATA.row(row).number(field) ? 1 : 0][DATA.label(i)] +=
              SHARES[i];
        }
        if (smoothing > 0 || Arrays.stream(sides).allMatch(side -> side[0] * side[1] > 0)) {
          best = Math.min(best, risk(t, sides[0]) + risk(t, sides[1]));
        }
      }
    }

    assertThat(trees.risk(trees.grow(2, Budget.unlimited()))).isCloseTo(best, within(1e-9));
  }

  @Test
  void theHeaviestLeafIsSplitNextAndVotesByEquation63() {
    TemperedTrees trees = new TemperedTrees(DATA, SHARES, new Temperature(0.5), 0);
    TemperedTrees.Leaf lighter =
        Collections.min(
            trees.grow(2, Budget.unlimited()),
            Comparator.comparingDouble(TemperedTrees.Leaf::weight));
    double p = lighter.positive() / lighter.weight();

    assertThat(trees.grow(3, Budget.unlimited()))
        .hasSize(3)
        .extracting(TemperedTrees.Leaf::rule)
        .contains(lighter.rule());
    assertThat(trees.value(lighter))
        .isCloseTo(
            2 * (Math.sqrt(p) - Math.sqrt(1 - p)) / (Math.sqrt(p) + Math.sqrt(1 - p)),
            within(1e-12));
  }

  @Test
  void theLeavesRulesHoldOnExactlyTheirRowsWithGapsAndCategories() {
    Snapshot data =
        Samples.snapshot(
            Samples.labelled(200, 1, row -> (int) (1e6 * row.number("x")) % 2 == 0 ? "a" : "b"));
    double[] even = Arrays.stream(data.weights()).map(weight -> weight / 200).toArray();

    assertThat(
            new TemperedTrees(data, even, new Temperature(0.9), 0.01).grow(30, Budget.unlimited()))
        .hasSize(30)
        .allSatisfy(leaf -> assertThat(leaf.rule().cover(data).toArray()).isEqualTo(leaf.rows()));
  }

  private static double risk(double t, double[] side) {
    double mean = Math.pow((Math.pow(side[0], 1 - t) + Math.pow(side[1], 1 - t)) / 2, 1 / (1 - t));
    return side[0] * side[1] == 0 ? 0 : 2 * side[0] * side[1] / mean;
  }

  private static Snapshot noisy(int rows) {
    Random random = new Random(3);
    return Samples.snapshot(
        Stream.generate(() -> Samples.features("x", random.nextDouble(), "y", random.nextDouble()))
            .limit(rows)
            .map(
                row ->
                    Event.of(
                        row,
                        row.number("x") + row.number("y") > 0.5 + random.nextDouble() ? "b" : "a"))
            .toList());
  }

  private static double[] shares() {
    double[] shares = new Random(4).doubles(DATA.rowCount()).toArray();
    LogSpace.softmaxInPlace(shares);
    return shares;
  }
}
