package dev.rulestream.bench;

import dev.rulestream.Samples;
import dev.rulestream.data.Event;
import dev.rulestream.data.Snapshot;
import dev.rulestream.data.Task;
import dev.rulestream.learn.Catalogue;
import dev.rulestream.learn.Trainer;
import dev.rulestream.model.Decision;
import dev.rulestream.model.Model;
import dev.rulestream.optim.Budget;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;

/**
 * Each learner on adult: a warm refresh after 5% new rows against a cold fit, on 10,000 rows; then
 * 100,000 rows within a time budget. Takes the data folder, then learner names.
 */
public final class ScaleBenchmark {
  private static final int WINDOW = 10_000;
  private static final int NEW_ROWS = WINDOW / 20;
  private static final int MANY_ROWS = 100_000;
  private static final Duration BUDGET = Duration.ofSeconds(10);

  private ScaleBenchmark() {}

  public static void main(String[] args) {
    Tables.Split adult = Tables.repeats(new Tables(Path.of(args[0])).read("adult"), 0.8, 1).get(0);
    List<Event> rows = new ArrayList<>(adult.train());
    Collections.shuffle(rows, new Random(1));
    List<String> learners =
        args.length > 1
            ? List.of(args).subList(1, args.length)
            : Catalogue.namesFor(Task.CLASSIFICATION);
    Snapshot before = Samples.snapshot(rows.subList(0, WINDOW));
    Snapshot after = Samples.snapshot(rows.subList(NEW_ROWS, WINDOW + NEW_ROWS));
    Snapshot many =
        Samples.snapshot(
            new Random(2).ints(MANY_ROWS, 0, rows.size()).mapToObj(rows::get).toList());
    System.out.println(
        "| learner | warm / cold CPU | cold, warm accuracy % | 100,000 rows: time / budget | accuracy % |\n|---|---|---|---|---|");
    for (String learner : learners) {
      Trainer trainer = Trainer.of(learner, Task.CLASSIFICATION, Map.of());
      Model previous = trainer.train(before, 1);
      Model[] models = new Model[2];
      double cold = Cpu.secondsOf(() -> models[0] = trainer.train(after, 1));
      double warm =
          Cpu.secondsOf(() -> models[1] = trainer.train(after, previous, Budget.unlimited(), 1));
      long start = System.nanoTime();
      Model large = trainer.train(many, null, Budget.of(BUDGET), 1);
      double used = (double) (System.nanoTime() - start) / BUDGET.toNanos();
      System.out.printf(
          Locale.ROOT,
          "| `%s` | %.2f | %.1f, %.1f | %.2f | %.1f |%n",
          learner,
          warm / cold,
          percent(models[0], adult),
          percent(models[1], adult),
          used,
          percent(large, adult));
    }
  }

  private static double percent(Model model, Tables.Split split) {
    return 100 * Tables.accuracy(model.withDecision(Decision.LIKELIEST), split.test());
  }
}
