package dev.rulestream.learn.rules.fsa;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rulestream.Samples;
import dev.rulestream.data.Features;
import dev.rulestream.data.Snapshot;
import dev.rulestream.learn.Trainer;
import dev.rulestream.learn.Training;
import dev.rulestream.model.Category;
import dev.rulestream.model.Model;
import dev.rulestream.model.Rule;
import dev.rulestream.model.RuleSum;
import dev.rulestream.model.Threshold;
import dev.rulestream.model.Weights;
import dev.rulestream.optim.Budget;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.roaringbitmap.RoaringBitmap;

class RetAndRsaTest {
  private static final Snapshot DATA = Samples.snapshot(Samples.twoClasses(200, 1));

  @Test
  void oneSelectedTreeLearnsAnExclusiveOrThatOneGreedyTreeMisses() {
    Function<Features, String> xor =
        row -> "" + (row.number("x") > 0.5 ^ row.number("noise") > 0.5);
    Snapshot all = Samples.snapshot(Samples.labelled(100, 1, xor));
    Snapshot data = all.withColumns(List.of(all.column("x"), all.column("noise")));
    ToDoubleFunction<String> accuracy =
        pool ->
            Samples.accuracy(
                new Trainer(
                        new Ret(),
                        Map.of("variant", "scsd", "depth", "2", "trees", "1", "pool", pool))
                    .train(data, 1),
                Samples.labelled(500, 2, xor));

    assertThat(accuracy.applyAsDouble("400")).isGreaterThan(0.9);
    assertThat(accuracy.applyAsDouble("1")).isLessThan(0.8);
  }

  @ParameterizedTest
  @ValueSource(strings = {"mcmd", "mcsd", "scsd", "scsd-trees"})
  void everyVariantKeepsWithinItsTreesColdAndWarm(String variant) {
    Trainer trainer =
        new Trainer(
            new Ret(), Map.of("variant", variant, "depth", "2", "trees", "2", "pool", "40"));
    Model cold = trainer.train(DATA, 1);

    for (Model model : List.of(cold, trainer.train(DATA, cold, Budget.unlimited(), 2))) {
      assertThat(model.form().size()).isBetween(1, 6);
      assertThat(Samples.accuracy(model, Samples.twoClasses(300, 2))).isGreaterThan(0.9);
    }
  }

  @Test
  void chainsTakeEveryDepthAndTheirRandomStartsMakeThemDiffer() {
    List<List<Rule>> trees =
        new TreePool(6, 2, 4)
            .grow(DATA, 6, new SplittableRandom(1), Budget.unlimited()).stream()
                .map(tree -> tree.leaves().rules())
                .toList();

    assertThat(trees).doesNotHaveDuplicates();
    assertThat(trees.get(0)).hasSizeLessThanOrEqualTo(4);
    assertThat(trees.get(2)).hasSizeGreaterThan(4);
  }

  @Test
  void aWarmStartFindsTheOldTreesInTheirRules() {
    List<Rule> first =
        List.of(Rule.of(Threshold.atMost("x", 0.2)), Rule.of(Threshold.above("x", 0.7)));
    List<Rule> second = List.of(Rule.of(Category.is("colour", "red")));
    RuleSum.Builder sum = RuleSum.builder(2);
    Stream.concat(first.stream(), second.stream())
        .forEach(rule -> sum.add(rule, Weights.binary(1)));
    Trainer trainer = new Trainer(new Ret(), Map.of("pool", "1"));
    Training training =
        new Training(
            DATA,
            trainer.settings(),
            trainer.train(DATA, 1).withForm(sum.build()),
            Budget.unlimited(),
            1);

    assertThat(Ret.previousTrees(training))
        .map(tree -> tree.leaves().rules())
        .containsExactly(first, second);
  }

  @Test
  void rsaKeepsExactlyItsRulesAndNoTwoOnTheSameRows() {
    Model model = new Trainer(new Rsa(), Map.of("rules", "7", "pool", "40")).train(DATA, 1);

    assertThat(model.form().rules())
        .hasSize(7)
        .map(rule -> rule.rule().cover(DATA))
        .doesNotHaveDuplicates()
        .noneMatch(RoaringBitmap::isEmpty);
  }

  @Test
  void crossValidationChoosesASmallAndPenalisedModelForRandomLabels() {
    Random random = new Random(1);
    Snapshot noise = Samples.snapshot(Samples.labelled(150, 1, row -> "" + random.nextInt(2)));
    Trainer trainer =
        new Trainer(new Rsa(), Map.of("folds", "3", "pool", "24", "iterations", "40"));
    Model onNoise = trainer.train(noise, 1);

    assertThat(onNoise.form().size()).isLessThan(10);
    assertThat(Double.parseDouble(onNoise.diagnostics().get("chosen penalty")))
        .isGreaterThan(
            Double.parseDouble(trainer.train(DATA, 1).diagnostics().get("chosen penalty")));
  }
}
