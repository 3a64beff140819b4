package dev.rulestream.online;

import dev.rulestream.data.Task;
import dev.rulestream.model.Model;
import dev.rulestream.settings.Settings;
import java.util.IdentityHashMap;
import org.jspecify.annotations.Nullable;

/** All that one learner has of its own: its model, the past states of that, and its schedule. */
final class LearnerState {
  /** A label that comes so many labels late counts as half prompt. */
  private static final double HALF_PROMPT = 10;

  final Schedule schedule;
  final DriftMemory memory;
  final ServedHistory history = new ServedHistory();
  private final Mixer mixer = new Mixer();
  @Nullable Served served;
  @Nullable Refresh running;

  LearnerState(Settings settings) {
    schedule = new Schedule(settings);
    memory = new DriftMemory(settings);
  }

  /**
   * Follows one label, and returns whether it raised a drift alarm.
   *
   * @param asScored null if it is not known what was answered
   */
  boolean learn(Row row, double weight, @Nullable Opinion asScored, long lag) {
    if (served == null) {
      return false;
    }
    Opinion judged = asScored == null ? served.opinion(row.features()) : asScored;
    double promptness = HALF_PROMPT / (HALF_PROMPT + lag);
    boolean alarm = memory.observe(row, judged.prediction(), served.scorer(), promptness);
    Model model = served.trained();
    if (alarm) {

      schedule.drifted(row.number() + 1, memory.presentSince());
    } else if (model.task() == Task.CLASSIFICATION && !model.classes().contains(row.label())) {
      schedule.metNewClass(row.number() + 1);
    }
    if (asScored != null && asScored.reading() != null) {
      asScored.reading().teach(mixer, row.label(), weight, promptness);
    }
    served.learn(row, weight);
    served.mixAs(mixer);
    return alarm;
  }

  void serve(Served fresh) {
    fresh.mixAs(mixer);
    served = fresh;
  }

  void write(StateWriter out) {
    schedule.write(out);
    mixer.write(out);
    history.write(out);
    out.optional(served, present -> present.write(out));
    memory.write(out);
  }

  static LearnerState read(StateReader in, Settings settings) {
    LearnerState state = new LearnerState(settings);
    IdentityHashMap<Model, Served> compiled = new IdentityHashMap<>();
    state.schedule.read(in);
    state.mixer.read(in);
    state.history.read(in, compiled);
    state.served = in.optional(() -> Served.read(in, compiled));
    state.memory.read(in);
    return state;
  }
}
