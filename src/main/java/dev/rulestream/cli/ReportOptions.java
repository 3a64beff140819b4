package dev.rulestream.cli;

import dev.rulestream.data.Event;
import dev.rulestream.learn.Trainer;
import dev.rulestream.online.serving.ServingSettings;
import dev.rulestream.topology.Topology;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say how predictions are judged and reported. */
final class ReportOptions {
  private static final double USUAL_ABSTENTION_COST = 0.2;

  @Option(
      names = "--top",
      paramLabel = "K",
      converter = Converters.Positive.class,
      description = "The k of precision at k. Default: the number of positive rows.")
  private int top;

  @Option(
      names = "--normal",
      paramLabel = "LABEL",
      description =
          "For one-class, the label of the normal rows. Default: 'normal', else the commonest of the first rows.")
  private @Nullable String normal;

  @Option(
      names = "--abstention-cost",
      paramLabel = "C",
      converter = Converters.Share.class,
      description =
          "What an abstention costs, where a mistake costs 1. Default: the learner's own cost, else 0.2.")
  private @Nullable Double abstentionCost;

  @Option(names = "--json", description = "Print the report as JSON.")
  private boolean json;

  void print(Report report, Console console) {
    if (json) {
      console.print(report.json());
    } else {
      console.print(report.lines());
    }
  }

  /** Makes empty scorecards for a learner. The first events settle what is normal. */
  Function<Trainer, Scorecard> scorecards(
      Topology topology, List<Event> firstEvents, boolean inOrder, Console console) {
    return switch (topology.task()) {
      case REGRESSION -> learner -> new ValueScorecard(inOrder);
      case CLASSIFICATION ->
          learner ->
              new ClassScorecard(
                  inOrder, topology.get(ServingSettings.POSITIVE), top, cost(learner));
      case ONE_CLASS -> {
        String label = normal != null ? normal : guessNormal(firstEvents, console);
        yield learner ->
            new NoveltyScorecard(
                new ClassScorecard(inOrder, NoveltyScorecard.NOVEL, top, cost(learner)), label);
      }
    };
  }

  private double cost(Trainer learner) {
    if (abstentionCost != null) {
      return abstentionCost;
    }
    String own =
        learner.info().name().equals("abstention")
            ? learner.settings().effective().get("cost")
            : null;
    return own == null ? USUAL_ABSTENTION_COST : Double.parseDouble(own);
  }

  private static String guessNormal(List<Event> events, Console console) {
    Map<String, Long> counts =
        events.stream()
            .map(Event::label)
            .filter(Objects::nonNull)
            .collect(Collectors.groupingBy(label -> label, TreeMap::new, Collectors.counting()));
    if (counts.isEmpty()
        || counts.containsKey(NoveltyScorecard.NORMAL)
        || counts.keySet().equals(Set.of(NoveltyScorecard.NOVEL))) {
      return NoveltyScorecard.NORMAL;
    }
    String commonest = Collections.max(counts.entrySet(), Map.Entry.comparingByValue()).getKey();
    console.note(
        "the label '"
            + commonest
            + "' counts as normal and every other as novel; --normal names another");
    return commonest;
  }
}
