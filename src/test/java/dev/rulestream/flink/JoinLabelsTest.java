package dev.rulestream.flink;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rulestream.online.serving.Stewards;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.streaming.util.KeyedOneInputStreamOperatorTestHarness;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class JoinLabelsTest {
  private static final long MINUTE = 60_000;

  private KeyedOneInputStreamOperatorTestHarness<String, Arrival, Lesson> join;

  static JobSettings settings(String topology) {
    return new JobSettings(topology, new HashMap<>(), 1 << 20);
  }

  private void start(OperatorSubtaskState state, long time) throws Exception {
    join =
        new KeyedOneInputStreamOperatorTestHarness<>(
            new JoinLabels(
                settings("{name: t, labels: {wait: 1m, max-pending: 100}, fields: {key: shop}}")),
            Arrival::id,
            Types.STRING);
    join.setup(new CodecSerializer<>(Codec.LESSON));
    join.setProcessingTime(time);
    join.initializeState(state);
    join.open();
  }

  @BeforeEach
  void start() throws Exception {
    start(null, 0);
  }

  @AfterEach
  void stop() throws Exception {
    join.close();
  }

  private void arrive(String id, boolean ownId, String json, String label) throws Exception {
    RawRecord record = new RawRecord(0, 0, id.getBytes(UTF_8), json.getBytes(UTF_8));
    join.processElement(
        new Arrival(
            id,
            ownId ? record.fingerprint() : Arrival.NO_FINGERPRINT,
            new Scored(record, "{}".getBytes(UTF_8), 0).pack(),
            label),
        0);
  }

  private void event(String id, int x) throws Exception {
    arrive(id, true, "{\"x\":" + x + "}", null);
  }

  private void label(String id, String label) throws Exception {
    join.processElement(Arrival.ofLabel(id, label), 0);
  }

  private List<String> lessons() {
    return join.extractOutputValues().stream()
        .map(
            lesson ->
                lesson.modelKey() + new String(lesson.source().value(), UTF_8) + lesson.label())
        .toList();
  }

  private Object tally(Tally tally) {
    return join.getOperator()
        .getRuntimeContext()
        .getLongCounter(tally.metricName())
        .getLocalValue();
  }

  @Test
  void eachRowIsLearntOnceInEitherOrderAndOrphansExpire() throws Exception {
    event("1", 1);
    event("2", 2);
    label("2", "b");
    label("1", "a");
    label("1", "a");
    label("3", "c");
    event("3", 3);
    label("nobody", "d");
    assertThat(lessons()).containsExactly("{\"x\":2}b", "{\"x\":1}a", "{\"x\":3}c");
    assertThat(join.getSideOutput(SideOutputs.OUTCOMES)).hasSize(3);

    join.setProcessingTime(2 * MINUTE);
    assertThat(join.numKeyedStateEntries()).isZero();
    assertThat(tally(Tally.ORPHAN_LABELS)).isEqualTo(2L);
  }

  @Test
  void aResentEventIsNotLearntAgainButANewOneWithItsIdIs() throws Exception {

    event("1", 1);
    label("1", "a");
    event("1", 1);
    label("1", "a");
    event("1", 2);
    label("1", "b");
    assertThat(lessons()).containsExactly("{\"x\":1}a", "{\"x\":2}b");
  }

  @Test
  void labelledEventsThatShareARecordKeyAreAllLearnt() throws Exception {
    arrive("shared-key", false, "{\"x\":1}", "a");
    arrive("shared-key", false, "{\"x\":1}", "a");
    assertThat(lessons()).hasSize(2);
    assertThat(join.numKeyedStateEntries()).isZero();
  }

  @Test
  void anEventWithAKeyTeachesTheSharedModelAndItsOwn() throws Exception {
    arrive("1", true, "{\"shop\":\"s1\"}", "a");
    assertThat(join.extractOutputValues())
        .extracting(Lesson::modelKey)
        .containsExactly(Stewards.SHARED, "s1");
  }

  @Test
  void aMillionEventsWithoutLabelsLeaveBoundedState() throws Exception {
    for (int i = 0; i < 1_000_000; i++) {
      event("e" + i, i);
    }
    assertThat(join.numKeyedStateEntries()).isEqualTo(100);
    assertThat(tally(Tally.EVICTED_WAITS)).isEqualTo(999_900L);
  }

  @Test
  void theNewestPairsAreJoinedHoweverFarTheLabelsRanAhead() throws Exception {
    for (int i = 0; i < 1_000; i++) {
      label("e" + i, "a");
    }
    for (int i = 0; i < 1_000; i++) {
      event("e" + i, i);
    }

    assertThat(lessons()).hasSize(100).endsWith("{\"x\":999}a");
  }

  @Test
  void daysOfDowntimeDoNotEndAWait() throws Exception {
    event("1", 1);
    event("2", 2);
    OperatorSubtaskState state = join.snapshot(1, 0);
    join.close();
    long restart = Duration.ofDays(3).toMillis();
    start(state, restart);
    join.setProcessingTime(restart + MINUTE / 2);
    label("1", "a");
    assertThat(lessons()).containsExactly("{\"x\":1}a");
    join.setProcessingTime(restart + 2 * MINUTE);
    assertThat(join.numKeyedStateEntries()).isZero();
  }
}
