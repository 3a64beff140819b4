package dev.rulestream.online;

import dev.rulestream.data.Features;
import dev.rulestream.model.Link;
import dev.rulestream.model.Model;
import dev.rulestream.model.RuleSum;
import dev.rulestream.model.Scorer;
import org.jspecify.annotations.Nullable;

/** A trained model as it answers events, with live weights on top if its learner has them. */
final class Served {
  private final Model trained;
  private final Scorer scorer;
  private final @Nullable LiveWeights live;

  private Served(Model trained, Scorer scorer, @Nullable LiveWeights live) {
    this.trained = trained;
    this.scorer = scorer;
    this.live = live;
  }

  static Served of(Model trained, boolean live) {
    boolean follows = live && trained.link() == Link.SOFTMAX && trained.form() instanceof RuleSum;
    return new Served(trained, new Scorer(trained), follows ? new LiveWeights(trained) : null);
  }

  Model trained() {
    return trained;
  }

  boolean isLive() {
    return live != null;
  }

  /** With the weights that serve now. */
  Model current() {
    return live == null ? trained : trained.withForm(live.serving());
  }

  /** A copy that later labels leave as it is. */
  Served frozen() {
    return live == null ? this : new Served(trained, scorer, live.copy());
  }

  Opinion opinion(Features event) {
    return opinion(event, scorer);
  }

  /** With the decision taken by a scorer of the same rules. */
  Opinion opinion(Features event, Scorer decider) {
    if (live == null) {
      return new Opinion(decider.score(event), null);
    }
    LiveWeights.Reading reading = live.read(event);
    return new Opinion(decider.decide(event, live.activation(reading)), reading);
  }

  /** Takes over what the model before this one had found out about its live weights. */
  void succeed(Served before) {
    if (live != null && before.live != null) {
      live.succeed(before.live);
    }
  }

  void learn(Row row, double weight, @Nullable Opinion asScored) {
    if (live != null) {
      live.learn(row, weight, asScored == null ? null : asScored.reading());
    }
  }

  void write(StateWriter out) {
    out.model(trained);
    out.optional(live, weights -> weights.write(out));
  }

  static Served read(StateReader in) {
    Served served = of(in.model(), in.flag());
    if (served.live != null) {
      served.live.read(in);
    }
    return served;
  }
}
