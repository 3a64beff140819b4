package dev.rulestream.cli.service;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rulestream.kafka.ModelHistory;
import dev.rulestream.model.Words;
import dev.rulestream.model.log.ModelRecord;
import dev.rulestream.model.log.ModelRecordJson;
import dev.rulestream.model.log.ServedModel;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What {@code models list} prints. */
final class ModelListing {
  private static final String ROW = "%8s  %-20s  %-14s  %5s  %9s  %9s  %-9s  %s";

  private ModelListing() {}

  static ArrayNode json(ModelHistory history) {
    ArrayNode versions = JsonNodeFactory.instance.arrayNode();
    for (ModelRecord.Published published : history.versions()) {
      ObjectNode entry =
          versions
              .addObject()
              .put("version", published.version())
              .put("time", published.time())
              .put("learner", published.model().provenance().learner())
              .put("key", published.key())
              .put("rules", published.model().form().size())
              .put("labels", published.labels())
              .put("stability", published.stability())
              .put("trigger", published.trigger())
              .put("serving", is(history.serving().forKey(published.key()), published))
              .put("pinned", is(history.serving().pinned(), published));
      ArrayNode verdicts = entry.putArray("verdicts");
      verdictsOn(history, published).map(ModelRecordJson::toTree).forEach(verdicts::add);
    }
    return versions;
  }

  static List<String> lines(ModelHistory history) {
    List<String> lines =
        new ArrayList<>(
            List.of(
                ROW.formatted(
                        "version", "time", "learner", "rules", "labels", "stability", "trigger", "")
                    .stripTrailing()));
    for (ModelRecord.Published published : history.versions()) {
      verdictsOn(history, published)
          .forEach(
              verdict ->
                  lines.add(
                      "%8s  %-20s  %s %s: %s"
                          .formatted(
                              "",
                              time(verdict),
                              verdict.learner(),
                              verdict.outcome(),
                              verdict.reason())));
      lines.add(
          ROW.formatted(
                  published.version(),
                  time(published),
                  published.model().provenance().learner(),
                  published.model().form().size(),
                  published.labels(),
                  Math.round(100 * published.stability()) + "%",
                  published.trigger(),
                  remark(history, published))
              .stripTrailing());
    }
    ServedModel pinned = history.serving().pinned();
    if (pinned != null) {
      lines.add("Version " + pinned.version() + " is pinned.");
    }
    return lines;
  }

  /** Those given while it was the newest version, but for the routine ones. */
  private static Stream<ModelRecord.Verdict> verdictsOn(
      ModelHistory history, ModelRecord.Published published) {
    return history.verdicts().stream()
        .filter(
            verdict ->
                verdict.version() == published.version()
                    && verdict.outcome() != ModelRecord.Outcome.KEPT);
  }

  private static String remark(ModelHistory history, ModelRecord.Published published) {
    String state = is(history.serving().forKey(published.key()), published) ? "serving " : "";
    return published.key() == null ? state : state + "key " + Words.quote(published.key());
  }

  private static boolean is(@Nullable ServedModel served, ModelRecord.Published published) {
    return served != null && served.version() == published.version();
  }

  private static Instant time(ModelRecord record) {
    return Instant.ofEpochMilli(record.time()).truncatedTo(ChronoUnit.SECONDS);
  }
}
