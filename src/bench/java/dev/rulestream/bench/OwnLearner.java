package dev.rulestream.bench;

import dev.rulestream.data.Event;
import dev.rulestream.data.Task;
import dev.rulestream.learn.Trainer;
import dev.rulestream.online.Prequential;
import dev.rulestream.settings.Settings;
import java.util.BitSet;
import java.util.List;
import java.util.Map;

/** One of our learners, run as {@code evaluate} runs it. An event with no model yet is wrong. */
record OwnLearner(String name, Settings settings) implements Contender {
  /** The late pass goes first, so that the timed one meets compiled code as a service would. */
  @Override
  public Trial run(List<Event> stream, boolean alsoLate) {
    BitSet late = alsoLate ? pass(stream, DELAY) : new BitSet();
    double start = Cpu.seconds();
    BitSet atOnce = pass(stream, 0);
    return new Trial(atOnce, late, Cpu.seconds() - start);
  }

  private BitSet pass(List<Event> stream, int delay) {
    BitSet right = new BitSet();
    int[] position = {0};
    Trainer trainer = Trainer.of(name, Task.CLASSIFICATION, Map.of());
    new Prequential(Task.CLASSIFICATION, trainer, settings, 1, delay, model -> model)
        .run(
            stream.iterator(),
            (event, prediction, version, revision) ->
                right.set(
                    position[0]++, prediction != null && event.label().equals(prediction.label())));
    return right;
  }
}
