package dev.rulestream.bench;

import dev.rulestream.data.Event;
import dev.rulestream.data.Snapshot;
import dev.rulestream.data.Task;
import dev.rulestream.learn.Catalogue;
import dev.rulestream.model.Decision;
import dev.rulestream.model.Model;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * Every learner at its defaults on every classification table, beside JRip: one stratified split
 * with two thirds of the rows, and at most 2,000, to train on. Takes the data folder, then names.
 */
public final class TablesBenchmark {
  private static final Set<String> REGRESSION_TABLES = Set.of("abalone", "auto-mpg", "diabetes");
  private static final int MOST_TRAINING_ROWS = 2_000;

  private TablesBenchmark() {}

  public static void main(String[] args) throws IOException {
    Tables tables = new Tables(Path.of(args[0]));
    List<String> learners = new ArrayList<>(List.of(args).subList(1, args.length));
    if (learners.isEmpty()) {
      learners.add("jrip");
      learners.addAll(Catalogue.namesFor(Task.CLASSIFICATION));
    }
    Map<String, Tables.Split> splits = splits(tables);
    System.out.println(
        "| learner | mean accuracy % | mean rules | CPU seconds |\n|---|---|---|---|");
    for (String learner : learners) {
      double start = Cpu.seconds();
      List<Result> results =
          splits.entrySet().stream()
              .map(table -> run(learner, table.getKey(), table.getValue()))
              .toList();
      System.out.printf(
          Locale.ROOT,
          "| `%s` | %.1f | %.0f | %.0f |%n",
          learner,
          100 * results.stream().mapToDouble(Result::accuracy).average().orElseThrow(),
          results.stream().mapToDouble(Result::rules).average().orElseThrow(),
          Cpu.seconds() - start);
    }
  }

  private record Result(double accuracy, int rules) {}

  private static Result run(String learner, String table, Tables.Split split) {
    double start = Cpu.seconds();
    Result result;
    if (learner.equals("jrip")) {
      JRipPeer jrip = new JRipPeer(Snapshot.of(Task.CLASSIFICATION, split.train()));
      jrip.train();
      result = new Result(jrip.accuracy(split.test()), jrip.rules());
    } else {
      // An abstaining model is made to answer, so that all accuracies compare.
      Model model = split.fit(learner, Map.of()).withDecision(Decision.LIKELIEST);
      result = new Result(Tables.accuracy(model, split.test()), model.form().size());
    }
    System.err.printf(
        Locale.ROOT, "%s %.1f (%.1fs); ", table, 100 * result.accuracy(), Cpu.seconds() - start);
    return result;
  }

  private static Map<String, Tables.Split> splits(Tables tables) throws IOException {
    Map<String, Tables.Split> splits = new TreeMap<>();
    try (Stream<Path> files = Files.list(tables.folder().resolve("tables"))) {
      for (Path file : files.filter(path -> path.toString().endsWith(".csv.gz")).toList()) {
        String table = file.getFileName().toString().replace(".csv.gz", "");
        if (!REGRESSION_TABLES.contains(table)) {
          List<Event> events = tables.read(table);
          splits.put(
              table,
              Tables.repeats(
                      events, Math.min(2.0 / 3, (double) MOST_TRAINING_ROWS / events.size()), 1)
                  .get(0));
        }
      }
    }
    return splits;
  }
}
