package dev.rulestream.model;

import static dev.rulestream.Samples.features;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rulestream.Samples;
import dev.rulestream.data.Features;
import dev.rulestream.data.Graph;
import dev.rulestream.data.Snapshot;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.roaringbitmap.RoaringBitmap;

class RuleTest {
  private static final List<String> COLOURS = List.of("red", "green", "dark blue", "unseen");

  static Condition randomCondition(Random random) {
    String field = List.of("x", "y", "absent").get(random.nextInt(3));
    return switch (random.nextInt(5)) {
      case 0 ->
          new Missing(
              random.nextBoolean() ? "y" : "colour", random.nextBoolean(), random.nextBoolean());
      case 1, 2 ->
          new Category(
              "colour",
              random.ints(2, 0, 4).mapToObj(COLOURS::get).toList(),
              random.nextBoolean(),
              random.nextBoolean());
      default ->
          new Threshold(field, random.nextBoolean(), random.nextInt(5) / 4.0, random.nextBoolean());
    };
  }

  @Test
  void simplifyingCoveringAndMatchingAllAgreeWithThePlainConditions() {
    Random random = new Random(1);
    Snapshot data = Samples.snapshot(Samples.twoClasses(150, 2));
    List<List<Condition>> plain =
        Stream.generate(
                () ->
                    Stream.generate(() -> randomCondition(random))
                        .limit(random.nextInt(5))
                        .toList())
            .limit(200)
            .toList();
    List<Rule> rules = plain.stream().map(Rule::new).toList();
    RuleMatcher matcher = new RuleMatcher(rules);
    for (int i = 0; i < rules.size(); i++) {
      List<Condition> conditions = plain.get(i);
      int rule = i;
      RoaringBitmap expected =
          Covers.where(
              data.rowCount(), row -> conditions.stream().allMatch(c -> c.holds(data.row(row))));
      assertThat(rules.get(i).cover(data).toArray())
          .as("%s", conditions)
          .isEqualTo(expected.toArray());
      assertThat(
              Covers.where(
                      data.rowCount(),
                      row -> RuleMatcher.next(matcher.match(data.row(row)), rule) == rule)
                  .toArray())
          .isEqualTo(expected.toArray());
      assertThat(rules.get(i).canFire() || expected.isEmpty()).isTrue();
    }
  }

  @Test
  void aNegationIsTheExactOppositeAlsoOnMissingValues() {
    Random random = new Random(3);
    for (int trial = 0; trial < 2_000; trial++) {
      Condition condition = randomCondition(random);
      Features event = Samples.mixed(random);
      assertThat(condition.negate().holds(event)).isNotEqualTo(condition.holds(event));
    }
  }

  @Test
  void redundantConditionsMerge() {
    Rule rule =
        Rule.of(
            Category.isNot("country", "DE"),
            Threshold.above("amount", 10),
            Threshold.above("amount", 900));
    assertThat(rule.describe()).isEqualTo("amount > 900 and country != DE");
    assertThat(rule.and(Threshold.atMost("amount", 5)).canFire()).isFalse();
  }

  @Test
  void oddNamesAreQuoted() {
    assertThat(Category.is("a b", "x and \"y\"\n").describe())
        .isEqualTo("\"a b\" = \"x and \\\"y\\\"\\n\"");
  }

  @Test
  void aSubgraphMatchesLabelsAndUsesEachNodeOnce() {
    Graph nitro =
        new Graph(
            List.of("N", "O", "O"),
            List.of(new Graph.Edge(0, 1, "bond"), new Graph.Edge(0, 2, "bond")));
    Graph twoOxygens =
        new Graph(
            List.of("O", "C", "N", "O"),
            List.of(
                new Graph.Edge(0, 2, "bond"),
                new Graph.Edge(2, 1, "bond"),
                new Graph.Edge(3, 2, "bond")));
    Graph oneOxygen =
        new Graph(
            List.of("O", "N", "O"),
            List.of(new Graph.Edge(0, 1, "bond"), new Graph.Edge(1, 2, "other")));
    Subgraph condition = new Subgraph(nitro, false);
    assertThat(condition.holds(features("graph", twoOxygens))).isTrue();
    assertThat(condition.holds(features("graph", oneOxygen))).isFalse();
    assertThat(condition.describe()).isEqualTo("graph has {N#1 -bond- O#2, N#1 -bond- O#3}");
  }
}
