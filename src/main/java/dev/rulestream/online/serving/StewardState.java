package dev.rulestream.online.serving;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rulestream.model.ModelJson;
import dev.rulestream.settings.InputException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A steward as it is stored in a checkpoint: a format version, the length of a JSON part, that
 * part, and then the window and weights in their own format.
 *
 * @param provenModel in strict mode, the model that serves
 */
@SuppressWarnings("ArrayRecordComponent") // Handed over, never compared.
record StewardState(
    Championship.State championship,
    List<Timeline.Entry> timeline,
    @Nullable String news,
    @Nullable ObjectNode provenModel,
    byte[] learning) {
  private static final int FORMAT = 1;
  private static final ObjectMapper JSON = ModelJson.mapper().build();

  byte[] toBytes() {
    byte[] json = JSON.valueToTree(withLearning(new byte[0])).toString().getBytes(UTF_8);
    return ByteBuffer.allocate(2 * Integer.BYTES + json.length + learning.length)
        .putInt(FORMAT)
        .putInt(json.length)
        .put(json)
        .put(learning)
        .array();
  }

  static StewardState fromBytes(byte[] bytes) {
    ByteBuffer header = ByteBuffer.wrap(bytes);
    int format = header.getInt();
    if (format != FORMAT) {
      throw new InputException(
          "the trainer's state has format version "
              + format
              + ", and this build reads up to version "
              + FORMAT);
    }
    int jsonLength = header.getInt();
    try {
      return JSON.readValue(bytes, header.position(), jsonLength, StewardState.class)
          .withLearning(Arrays.copyOfRange(bytes, header.position() + jsonLength, bytes.length));
    } catch (IOException e) {
      throw new InputException("the trainer's state is damaged: " + ModelJson.cause(e), e);
    }
  }

  private StewardState withLearning(byte[] bytes) {
    return new StewardState(championship, timeline, news, provenModel, bytes);
  }
}
