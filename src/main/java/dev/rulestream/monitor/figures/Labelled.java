package dev.rulestream.monitor.figures;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import dev.rulestream.data.Features;
import dev.rulestream.data.Targets;
import dev.rulestream.io.FeaturesJson;
import dev.rulestream.settings.InputException;
import java.io.IOException;
import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/** A record of the outcomes topic. Few are ever shown, so features are parsed only on demand. */
final class Labelled {
  /** Oldest first, whatever the order in which the partitions were read. */
  static final Comparator<Labelled> BY_AGE =
      Comparator.comparingLong(Labelled::labelledAt)
          .thenComparingInt(each -> each.partition)
          .thenComparingLong(each -> each.offset);

  private final int partition;
  private final long offset;
  private String label = "";
  private long scoredAt = -1;
  private long labelledAt = -1;
  private @Nullable Answer answer;
  private int size;
  private byte @Nullable [] unparsed;
  private int featuresAt;
  private @Nullable Features features;

  private Labelled(int partition, long offset) {
    this.partition = partition;
    this.offset = offset;
  }

  /** Reads the record, and shows the types of its features to the tally on the way. */
  static Labelled read(TopicRecord record, byte[] value, FieldTypes types) throws IOException {
    Labelled outcome = new Labelled(record.partition(), record.offset());
    outcome.size = value.length;
    try (JsonParser json = Tokens.open(value, 0)) {
      Tokens.requireObject(json);
      for (String field = json.nextFieldName(); field != null; field = json.nextFieldName()) {
        json.nextToken();
        outcome.readField(field, json, value, types);
      }
      if (outcome.answer == null
          || outcome.label.isEmpty()
          || outcome.scoredAt < 0
          || outcome.labelledAt < 0) {
        throw new JsonParseException(json, "an outcome needs a label, a prediction and both times");
      }
    }
    return outcome;
  }

  private void readField(String field, JsonParser json, byte[] value, FieldTypes types)
      throws IOException {
    switch (field) {
      case "label" -> label = json.getValueAsString("");
      case "scored_at" -> scoredAt = json.getLongValue();
      case "labelled_at" -> labelledAt = json.getLongValue();
      case "prediction" -> answer = Answer.read(json);
      case "features" -> {
        unparsed = value;
        featuresAt = (int) json.currentTokenLocation().getByteOffset();
        types.count(json);
      }
      default -> {}
    }
    json.skipChildren();
  }

  String label() {
    return label;
  }

  /** The label as a regression's target, or NaN. */
  double target() {
    try {
      return Targets.target(label);
    } catch (InputException notANumber) {
      return Double.NaN;
    }
  }

  Answer answer() {
    return requireNonNull(answer);
  }

  long labelledAt() {
    return labelledAt;
  }

  /** Milliseconds from the prediction to the label; 0 if the label came first. */
  long lag() {
    return Math.max(0, labelledAt - scoredAt);
  }

  /** The record's size in bytes. */
  int size() {
    return size;
  }

  /** Null if the record came without them. */
  synchronized @Nullable Features features() {
    if (unparsed != null) {
      try (JsonParser json = Tokens.open(unparsed, featuresAt)) {
        features = FeaturesJson.read(json);
      } catch (IOException | InputException notFeatures) {
        features = null;
      }
      unparsed = null;
    }
    return features;
  }
}
