package dev.rulestream.monitor.figures;

import dev.rulestream.topology.Topic;
import org.jspecify.annotations.Nullable;

/**
 * One record, as it came from Kafka.
 *
 * @param time its timestamp, in epoch milliseconds
 */
@SuppressWarnings("ArrayRecordComponent") // Read once and never compared; a copy would only cost.
public record TopicRecord(
    Topic topic, int partition, long offset, long time, byte @Nullable [] value) {}
