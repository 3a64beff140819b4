package dev.rulestream.cli;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rulestream.data.Task;
import dev.rulestream.learn.Catalogue;
import dev.rulestream.learn.Learner;
import dev.rulestream.learn.LearnerInfo;
import dev.rulestream.learn.Trainer;
import dev.rulestream.settings.InputException;
import dev.rulestream.settings.Setting;
import dev.rulestream.settings.Suggestion;
import dev.rulestream.topology.Topology;
import dev.rulestream.topology.TopologySettings;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Works out the {@code learners} of a topology from those that it has and the command line. */
final class LearnerChoice {
  private record Entry(LearnerInfo info, Map<String, String> settings) {
    Entry {
      settings = new LinkedHashMap<>(settings);
    }

    boolean declares(String key) {
      return info.settings().stream().anyMatch(setting -> setting.name().equals(key));
    }
  }

  private final List<Entry> configured;

  LearnerChoice(List<Trainer> configured) {
    this.configured =
        configured.stream()
            .map(trainer -> new Entry(trainer.info(), trainer.settings().given()))
            .toList();
  }

  /**
   * Whether a key is plain, as {@code rules} is, or names its learner, as {@code sbrl.chains} does.
   */
  static boolean isLearnerSetting(String key) {
    return !key.contains(".") || infos().anyMatch(info -> key.startsWith(info.name() + "."));
  }

  /** Classification, unless a named learner does only something else. */
  static Task impliedTask(List<String> named) {
    return infos()
        .filter(info -> named.contains(info.name()) && !info.tasks().contains(Task.CLASSIFICATION))
        .flatMap(info -> info.tasks().stream())
        .findFirst()
        .orElse(Task.CLASSIFICATION);
  }

  ArrayNode choose(List<String> named, boolean many, Task task, Map<String, String> settings) {
    List<Entry> chosen = entries(named, many, task);
    settings.forEach((key, value) -> set(chosen, key, value));
    ArrayNode list = JsonNodeFactory.instance.arrayNode();
    for (Entry entry : chosen) {
      ObjectNode given = list.addObject().putObject(entry.info().name());
      entry.settings().forEach(given::put);
    }
    return list;
  }

  private List<Entry> entries(List<String> named, boolean many, Task task) {
    if (named.isEmpty() && !configured.isEmpty()) {
      return many ? configured : configured.subList(0, 1);
    }
    List<String> byDefault =
        many ? Catalogue.namesFor(task) : List.of(Topology.defaultLearner(task));
    return (named.isEmpty() ? byDefault : named).stream().map(name -> entry(name, task)).toList();
  }

  private Entry entry(String name, Task task) {
    return configured.stream()
        .filter(entry -> entry.info().name().equals(name))
        .findFirst()
        .orElseGet(() -> new Entry(Catalogue.find(name, task).info(), Map.of()));
  }

  /** A plain key goes to every learner that has it. */
  private static void set(List<Entry> chosen, String key, String value) {
    int dot = key.indexOf('.');
    String setting = key.substring(dot + 1);
    List<Entry> addressed =
        chosen.stream()
            .filter(entry -> dot < 0 || entry.info().name().equals(key.substring(0, dot)))
            .toList();
    if (addressed.isEmpty()) {
      throw new InputException(key + " is set, but " + key.substring(0, dot) + " is not run");
    }
    if (addressed.stream().noneMatch(entry -> entry.declares(setting))) {
      Stream<Setting<?>> known =
          Stream.concat(
              addressed.stream().flatMap(entry -> entry.info().settings().stream()),
              TopologySettings.ALL.stream().filter(other -> other.name().endsWith("." + setting)));
      throw Suggestion.unknown(
          addressed.size() == 1 ? addressed.get(0).info().name() + " setting" : "setting",
          setting,
          known.map(Setting::name).toList());
    }
    addressed.stream()
        .filter(entry -> entry.declares(setting))
        .forEach(entry -> entry.settings().put(setting, value));
  }

  private static Stream<LearnerInfo> infos() {
    return Catalogue.all().stream().map(Learner::info);
  }
}
