package dev.rulestream.online;

import dev.rulestream.data.Event;
import dev.rulestream.data.Features;
import org.jspecify.annotations.Nullable;

/**
 * A labelled event in the window.
 *
 * @param label empty in a one-class task
 * @param number how many labels had been learnt before this one
 */
record Row(Features features, String label, double weight, long time, long number) {
  Event toEvent(double trainingWeight) {
    return new Event("", features, label, trainingWeight, time, null);
  }

  /** Time and number are written as steps from the row before, which are small. */
  void write(StateWriter out, @Nullable Row before) {
    out.features(features);
    out.text(label);
    out.value(weight, null);
    out.whole(time - (before == null ? 0 : before.time));
    out.whole(number - (before == null ? 0 : before.number));
  }

  static Row read(StateReader in, @Nullable Row before) {
    return new Row(
        in.features(),
        in.text(),
        in.value(),
        in.whole() + (before == null ? 0 : before.time),
        in.whole() + (before == null ? 0 : before.number));
  }
}
