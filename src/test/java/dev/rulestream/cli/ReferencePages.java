package dev.rulestream.cli;

import dev.rulestream.data.Task;
import dev.rulestream.learn.Catalogue;
import dev.rulestream.learn.Learner;
import dev.rulestream.learn.LearnerInfo;
import dev.rulestream.settings.Setting;
import dev.rulestream.topology.Deployment;
import dev.rulestream.topology.TopologySettings;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The reference pages, from the declarations that the program itself checks settings against. */
final class ReferencePages {
  private static final String GENERATED =
      "This page is generated from the code, by `mvn test -Dtest=DocsTest -Ddocs.update=true`.";

  private ReferencePages() {}

  static String settings() {
    List<String> lines =
        new ArrayList<>(
            List.of(
                "# Settings",
                "",
                "A topology file says what to learn, and a config file says where it runs. Both are YAML, and an unknown key is an error. `window.size` below is written `window: {size: 5000}`, and on the file commands `--set window.size=5000`.",
                "",
                "## Topology",
                "",
                "`learners` lists one or more [learners](learners.md), each as `sbrl` or `sbrl: {iterations: 5000}`. The first serves until another beats it."));
    TopologySettings.ALL.stream()
        .collect(
            Collectors.groupingBy(ReferencePages::section, LinkedHashMap::new, Collectors.toList()))
        .forEach(
            (section, settings) -> {
              if (!section.isEmpty()) {
                lines.addAll(List.of("", "### " + section));
              }
              lines.addAll(table(settings));
            });
    lines.addAll(
        List.of(
            "",
            "## Config",
            "",
            "The sections `kafka` (every client), `consumer`, `producer`, `streams` and `flink` are passed on as they are. Without `kafka.bootstrap.servers` the broker is embedded. `${env:NAME}` in a value stands for a variable of the environment."));
    lines.addAll(table(Deployment.SETTINGS));
    return page(lines);
  }

  static String learners() {
    List<LearnerInfo> learners =
        Catalogue.all().stream().filter(ReferencePages::isShipped).map(Learner::info).toList();
    List<String> lines =
        new ArrayList<>(
            List.of(
                "# Learners",
                "",
                "Name a learner under `learners` in a topology, or with `--learner`. Give its settings as `sbrl: {iterations: 5000}`, or with `--set iterations=5000`. `rulestream learners NAME` prints the same as this page.",
                "",
                "| learner | tasks | what it does |",
                "|---|---|---|"));
    for (LearnerInfo info : learners) {
      String tasks = info.tasks().stream().map(Task::toString).collect(Collectors.joining(", "));
      lines.add(row("[`" + info.name() + "`](#" + info.name() + ")", tasks, info.summary()));
    }
    for (LearnerInfo info : learners) {
      lines.addAll(List.of("", "## " + info.name(), "", info.summary()));
      if (!info.paper().isEmpty()) {
        lines.addAll(List.of("", "Paper: " + info.paper() + "."));
      }
      lines.addAll(table(info.settings()));
    }
    return page(lines);
  }

  private static boolean isShipped(Learner learner) {
    return learner.getClass().getPackageName().startsWith(Learner.class.getPackageName());
  }

  private static String section(Setting<?> setting) {
    return setting.name().substring(0, Math.max(0, setting.name().indexOf('.')));
  }

  private static List<String> table(List<? extends Setting<?>> settings) {
    if (settings.isEmpty()) {
      return List.of();
    }
    List<String> lines =
        new ArrayList<>(
            List.of("", "| setting | default | allowed | meaning |", "|---|---|---|---|"));
    for (Setting<?> setting : settings) {
      String byDefault = setting.defaultText().isEmpty() ? "" : "`" + setting.defaultText() + "`";
      lines.add(
          row("`" + setting.name() + "`", byDefault, brief(setting.allowed()), setting.help()));
    }
    return lines;
  }

  private static String brief(String allowed) {
    return allowed
        .replaceFirst("^(a whole number from|a number from|one of) ", "")
        .replaceFirst(" to " + Integer.MAX_VALUE + "$", " or more")
        .replaceFirst("^a duration .*", "a duration");
  }

  private static String row(String... cells) {
    return Stream.of(cells)
        .map(cell -> cell.replace("|", "\\|"))
        .collect(Collectors.joining(" | ", "| ", " |"));
  }

  private static String page(List<String> lines) {
    return String.join("\n", lines) + "\n\n" + GENERATED + "\n";
  }
}
