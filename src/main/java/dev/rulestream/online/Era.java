package dev.rulestream.online;

import dev.rulestream.model.Scorer;

/**
 * A stretch of the stream that a drift alarm ended.
 *
 * @param end the number of the first row after it
 * @param scorer of the model that served at its end
 * @param loss the mean served loss before the alarm
 */
record Era(long end, Scorer scorer, double loss) {
  void write(StateWriter out) {
    out.whole(end);
    out.model(scorer.model());
    out.number(loss);
  }

  static Era read(StateReader in) {
    return new Era(in.whole(), new Scorer(in.model()), in.number());
  }
}
