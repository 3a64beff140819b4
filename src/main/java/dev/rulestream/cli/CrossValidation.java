package dev.rulestream.cli;

import static dev.rulestream.cli.Figure.Unit.COUNT;
import static dev.rulestream.cli.Figure.Unit.MEAN_COUNT;

import dev.rulestream.data.Event;
import dev.rulestream.learn.Trainer;
import dev.rulestream.model.Model;
import dev.rulestream.model.Prediction;
import dev.rulestream.model.Scorer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Splits of a file's rows, the same for every learner. A fit sees its training rows alone, so no
 * bin or category comes from a test row.
 *
 * @param fileRows the count of all rows, also of those that are left out for having no label
 */
record CrossValidation(
    Study study, List<Event> events, int fileRows, List<BitSet> testSets, String protocol) {

  Trial run(Trainer learner, Function<Trainer, Scorecard> scorecards, Progress progress) {
    Scorecard overall = scorecards.apply(learner);
    List<Scorecard> splits = new ArrayList<>();
    IntSummaryStatistics rules = new IntSummaryStatistics();
    IntSummaryStatistics conditions = new IntSummaryStatistics();
    for (BitSet testSet : testSets) {
      progress.show(
          learner.info().name() + ": split " + (splits.size() + 1) + " of " + testSets.size());
      List<Event> training =
          IntStream.range(0, events.size())
              .filter(row -> !testSet.get(row))
              .mapToObj(events::get)
              .toList();
      Model model = study.train(learner, training);
      rules.accept(model.form().size());
      conditions.accept(Trial.conditions(model));

      overall.forget();
      training.stream().map(Event::label).filter(Objects::nonNull).forEach(overall::learn);
      Scorecard split = scorecards.apply(learner);
      test(model, testSet, List.of(overall, split));
      splits.add(split);
    }
    List<Figure> size = Trial.size(MEAN_COUNT, rules.getAverage(), conditions.getAverage());
    return new Trial(study, learner, protocol, overall, splits, size, dataFigures());
  }

  private void test(Model model, BitSet testSet, List<Scorecard> scorecards) {
    Scorer scorer = new Scorer(model);
    for (Event event : testSet.stream().mapToObj(events::get).toList()) {
      Prediction prediction = scorer.score(event.features());
      scorecards.forEach(scorecard -> scorecard.test(event, prediction));
    }
  }

  private List<Figure> dataFigures() {
    long unlabelled = fileRows - events.stream().filter(event -> event.label() != null).count();
    return List.of(
        COUNT.of("rows", fileRows),
        COUNT.of("unlabelled", "without a label", unlabelled).relevantIf(unlabelled > 0));
  }
}
