package dev.rulestream.model.log;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.util.ByteArrayBuilder;
import dev.rulestream.data.Event;
import dev.rulestream.data.Targets;
import dev.rulestream.data.Task;
import dev.rulestream.model.Prediction;
import dev.rulestream.model.Reason;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A prediction as users see it: on the topic, over HTTP and from the file commands. */
public final class PredictionJson {
  private static final JsonFactory JSON =
      JsonFactory.builder().enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER).build();

  /** A rule may quote users' values, and must not make a prediction too large to send. */
  private static final int LONGEST_RULE = 4_000;

  private PredictionJson() {}

  /** Scores the event, or answers {@code no_model}. */
  public static byte[] score(Event event, @Nullable ServedModel served) {
    return write(event.id(), served, served == null ? null : served.score(event.features()));
  }

  /** Writes a prediction already made; {@code no_model} if there is none. */
  public static byte[] write(
      String id, @Nullable ServedModel served, @Nullable Prediction prediction) {
    ByteArrayBuilder bytes = new ByteArrayBuilder();
    try (JsonGenerator json = JSON.createGenerator(bytes)) {
      json.writeStartObject();
      json.writeStringField("id", id);
      if (served == null || prediction == null) {
        json.writeStringField("status", "no_model");
      } else {
        json.writeStringField("status", prediction.abstained() ? "abstained" : "ok");
        writeAnswer(served.model().task(), prediction, json);
        writeSource(served, json);
        writeReasons(prediction, json);
      }
      json.writeEndObject();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  private static void writeAnswer(Task task, Prediction prediction, JsonGenerator json)
      throws IOException {
    if (task == Task.REGRESSION) {
      json.writeNumberField("value", prediction.value());
      return;
    }
    if (!prediction.abstained()) {
      json.writeStringField("label", prediction.label());
    }
    if (task == Task.ONE_CLASS) {
      json.writeNumberField("score", prediction.probability(Targets.NORMAL_AND_NOVEL.get(1)));
    }
    json.writeObjectFieldStart("probabilities");
    for (Map.Entry<String, Double> entry : prediction.probabilities().entrySet()) {
      json.writeNumberField(entry.getKey(), entry.getValue());
    }
    json.writeEndObject();
  }

  private static void writeSource(ServedModel served, JsonGenerator json) throws IOException {
    json.writeObjectFieldStart("model");
    json.writeStringField("learner", served.model().provenance().learner());
    json.writeNumberField("version", served.version());
    json.writeNumberField("revision", served.revision());
    json.writeEndObject();
  }

  private static void writeReasons(Prediction prediction, JsonGenerator json) throws IOException {
    json.writeArrayFieldStart("reasons");
    for (Reason reason : prediction.reasons()) {
      json.writeStartObject();
      json.writeStringField(
          "rule",
          reason.rule().length() <= LONGEST_RULE
              ? reason.rule()
              : reason.rule().substring(0, LONGEST_RULE) + "...");
      json.writeNumberField("weight", reason.weight());
      json.writeEndObject();
    }
    json.writeEndArray();
  }
}
