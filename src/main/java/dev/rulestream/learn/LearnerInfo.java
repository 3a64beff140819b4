package dev.rulestream.learn;

import dev.rulestream.data.Task;
import dev.rulestream.settings.Setting;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/**
 * What users are told about a learner.
 *
 * @param summary one sentence on what it does and when to pick it
 * @param paper authors, title and year; empty if there is no paper
 * @param live whether its rule sum follows each label between refreshes. Such a learner is also
 *     handed degenerate windows, since it must keep up with them.
 */
public record LearnerInfo(
    String name,
    String summary,
    String paper,
    Set<Task> tasks,
    List<Setting<?>> settings,
    boolean live) {
  public LearnerInfo {
    tasks = Collections.unmodifiableSet(EnumSet.copyOf(tasks));
    settings = List.copyOf(settings);
  }

  public static LearnerInfo classifier(
      String name, String summary, String paper, List<Setting<?>> settings) {
    return new LearnerInfo(name, summary, paper, Set.of(Task.CLASSIFICATION), settings, false);
  }

  public LearnerInfo forTasks(Task... supported) {
    return new LearnerInfo(name, summary, paper, Set.of(supported), settings, live);
  }

  public LearnerInfo withLiveWeights() {
    return new LearnerInfo(name, summary, paper, tasks, settings, true);
  }
}
