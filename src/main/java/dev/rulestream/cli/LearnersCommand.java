package dev.rulestream.cli;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rulestream.data.Task;
import dev.rulestream.learn.Catalogue;
import dev.rulestream.learn.Learner;
import dev.rulestream.learn.LearnerInfo;
import dev.rulestream.settings.Setting;
import dev.rulestream.settings.Suggestion;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "learners",
    description = "List the learners, with their tasks, settings and papers.")
final class LearnersCommand implements Runnable {
  private static final int WIDTH = 100;

  private final Console console;

  @Parameters(
      paramLabel = "NAME",
      completionCandidates = LearningOptions.LearnerNames.class,
      description = "Only these, with each setting explained.")
  private List<String> names = new ArrayList<>();

  @Option(names = "--json", description = "Print them as a JSON array.")
  private boolean json;

  LearnersCommand(Console console) {
    this.console = console;
  }

  @Override
  public void run() {
    List<LearnerInfo> all = Catalogue.all().stream().map(Learner::info).toList();
    List<LearnerInfo> chosen =
        names.isEmpty() ? all : names.stream().map(name -> find(name, all)).toList();
    if (json) {
      ArrayNode list = JsonNodeFactory.instance.arrayNode();
      chosen.forEach(info -> describe(info, list.addObject()));
      console.print(list);
      return;
    }
    chosen.forEach(this::print);
    if (names.isEmpty()) {
      console.print(List.of("'rulestream learners NAME' explains a learner's settings."));
    }
  }

  private static LearnerInfo find(String name, List<LearnerInfo> all) {
    return all.stream()
        .filter(info -> info.name().equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                Suggestion.unknown("learner", name, all.stream().map(LearnerInfo::name).toList()));
  }

  private void print(LearnerInfo info) {
    printWrapped(
        0,
        info.name()
            + info.tasks().stream()
                .map(Task::toString)
                .collect(Collectors.joining(", ", " (", ")")));
    printWrapped(2, info.summary());
    if (!info.paper().isEmpty()) {
      printWrapped(2, "Paper: " + info.paper());
    }
    if (!names.isEmpty()) {
      for (Setting<?> setting : info.settings()) {
        console.print(List.of(""));
        printWrapped(2, withDefault(setting) + " (" + setting.allowed() + ")");
        printWrapped(6, setting.help());
      }
    } else if (!info.settings().isEmpty()) {
      printWrapped(
          2,
          info.settings().stream()
              .map(LearnersCommand::withDefault)
              .collect(Collectors.joining(" ", "Settings: ", "")));
    }
    console.print(List.of(""));
  }

  private static String withDefault(Setting<?> setting) {
    return setting.name() + "=" + setting.defaultText();
  }

  private void printWrapped(int indent, String text) {
    String lines = text.replaceAll("(.{1," + (WIDTH - indent) + "})(?: |$)", "$1\n");
    console.print(lines.indent(indent).lines().toList());
  }

  private static void describe(LearnerInfo info, ObjectNode json) {
    json.put("name", info.name()).put("summary", info.summary()).put("paper", info.paper());
    ArrayNode tasks = json.putArray("tasks");
    info.tasks().forEach(task -> tasks.add(task.toString()));
    ArrayNode settings = json.putArray("settings");
    for (Setting<?> setting : info.settings()) {
      settings
          .addObject()
          .put("name", setting.name())
          .put("default", setting.defaultText())
          .put("allowed", setting.allowed())
          .put("help", setting.help());
    }
  }
}
