package dev.rulestream.online;

import dev.rulestream.settings.Settings;
import org.jspecify.annotations.Nullable;

/** All that one learner has of its own: its model, the past states of that, and its schedule. */
final class LearnerState {
  final Schedule schedule;
  final History history = new History();
  @Nullable Served served;
  @Nullable Refresh running;

  LearnerState(Settings settings) {
    schedule = new Schedule(settings);
  }

  void write(StateWriter out) {
    schedule.write(out);
    history.write(out);
    out.optional(served, present -> present.write(out));
  }

  static LearnerState read(StateReader in, Settings settings) {
    LearnerState state = new LearnerState(settings);
    state.schedule.read(in);
    state.history.read(in);
    state.served = in.optional(() -> Served.read(in));
    return state;
  }
}
