package dev.rulestream.monitor.figures;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * A record that the job could not read.
 *
 * @param time when it was rejected, in epoch milliseconds
 * @param value its start as text; null if it had none
 */
public record Rejected(
    long time, String topic, int partition, long offset, String cause, @Nullable String value) {
  private static final ObjectMapper JSON = new ObjectMapper();

  static Rejected read(byte[] value, long time) throws IOException {
    JsonNode json = JSON.readTree(value);
    if (!json.path("cause").isTextual()) {
      throw new IOException("a reject needs a cause");
    }
    return new Rejected(
        time,
        Texts.shortened(json.path("topic").asText()),
        json.path("partition").asInt(),
        json.path("offset").asLong(),
        Texts.shortened(json.path("cause").asText()),
        json.path("value").isTextual() ? Texts.shortened(json.path("value").asText()) : null);
  }
}
