package dev.rulestream.learn;

import dev.rulestream.data.Task;
import dev.rulestream.settings.InputException;
import dev.rulestream.settings.Suggestion;
import java.util.List;
import java.util.ServiceLoader;
import java.util.SortedMap;
import java.util.TreeMap;

/** Every learner on the class path, ours and users' own. */
public final class Catalogue {
  public static final String DEFAULT_LEARNER = "ruleboost";

  private static final SortedMap<String, Learner> BY_NAME = load();

  private Catalogue() {}

  /** In order of name. */
  public static List<Learner> all() {
    return List.copyOf(BY_NAME.values());
  }

  /** Throws {@link InputException} if there is no such learner, or it lacks the task. */
  public static Learner find(String name, Task task) {
    Learner learner = BY_NAME.get(name);
    if (learner == null) {
      throw Suggestion.unknown("learner", name, BY_NAME.keySet());
    }
    if (!learner.info().tasks().contains(task)) {
      throw new InputException(
          name + " does not do " + task + "; these do: " + String.join(", ", namesFor(task)));
    }
    return learner;
  }

  public static List<String> namesFor(Task task) {
    return all().stream()
        .map(Learner::info)
        .filter(info -> info.tasks().contains(task))
        .map(LearnerInfo::name)
        .toList();
  }

  private static SortedMap<String, Learner> load() {
    SortedMap<String, Learner> learners = new TreeMap<>();
    for (Learner learner : ServiceLoader.load(Learner.class, Learner.class.getClassLoader())) {
      Learner other = learners.put(learner.info().name(), learner);
      if (other != null) {
        throw new InputException(
            learner.getClass().getName()
                + " and "
                + other.getClass().getName()
                + " are both named "
                + learner.info().name());
      }
    }
    return learners;
  }
}
