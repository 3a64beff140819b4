package dev.rulestream.online;

import dev.rulestream.data.Features;
import dev.rulestream.model.CompiledSum;
import dev.rulestream.model.Form;
import dev.rulestream.model.RuleSum;
import dev.rulestream.model.Weights;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The weights of a rule sum between refreshes: its {@link Tracks}, blended in a mixer's shares. */
final class LiveWeights {
  /**
   * What the tracks said about one event.
   *
   * @param scores see {@link Tracks#scores}
   */
  @SuppressWarnings("ArrayRecordComponent") // Handed over, never compared.
  record Reading(List<String> classes, long[] matches, float[] scores) {
    void teach(Mixer mixer, String label, double weight, double promptness) {
      int position = classes.indexOf(label);
      if (position >= 0) {
        mixer.learn(scores, position, weight, promptness);
      }
    }
  }

  private final List<String> classes;
  private final RuleSum trained;
  private final CompiledSum rules;
  private final Tracks tracks;
  private double[] shares;

  /** Worked out when first needed after a label. Predictions keep it, so it never changes. */
  private double @Nullable [] blended;

  /** For two classes or more. */
  LiveWeights(List<String> classes, RuleSum trained) {
    this(classes, trained, new CompiledSum(trained), new Tracks(trained), new Mixer().shares());
  }

  private LiveWeights(
      List<String> classes, RuleSum trained, CompiledSum rules, Tracks tracks, double[] shares) {
    this.classes = classes;
    this.trained = trained;
    this.rules = rules;
    this.tracks = tracks;
    this.shares = shares;
  }

  LiveWeights copy() {
    return new LiveWeights(classes, trained, rules, new Tracks(tracks), shares);
  }

  CompiledSum rules() {
    return rules;
  }

  Reading read(Features event) {
    long[] matches = rules.match(event);
    return new Reading(classes, matches, tracks.scores(matches));
  }

  /** To the last bit what {@link #serving} gives for the same event. */
  Form.Activation activation(Reading reading) {
    return rules.activation(reading.matches(), blended());
  }

  RuleSum serving() {
    double[] weights = blended();
    int size = classes.size();
    return trained.reweighted(
        IntStream.range(0, weights.length / size)
            .mapToObj(
                slot -> Weights.of(Arrays.copyOfRange(weights, slot * size, (slot + 1) * size)))
            .toList());
  }

  /** A class that the model lacks has to wait for the next refresh. */
  void learn(Row row, double weight) {
    int label = classes.indexOf(row.label());
    if (label >= 0) {
      tracks.learn(rules.match(row.features()), label, weight);
      blended = null;
    }
  }

  void mixAs(Mixer mixer) {
    shares = mixer.shares();
    blended = null;
  }

  void write(StateWriter out) {
    out.numbers(shares);
    tracks.write(out);
  }

  void read(StateReader in) {
    shares = in.numbers();
    tracks.read(in);
  }

  private double[] blended() {
    if (blended == null) {
      blended = tracks.blend(shares);
    }
    return blended;
  }
}
