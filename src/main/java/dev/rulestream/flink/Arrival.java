package dev.rulestream.flink;

import org.jspecify.annotations.Nullable;

/**
 * What reaches the join: an event, a label, or an event that brought its label along.
 *
 * @param fingerprint of the event if the id is one of its fields, or else {@link #NO_FINGERPRINT}:
 *     many events may share a record key
 * @param event a {@link Scored#pack packed} event
 */
@SuppressWarnings("ArrayRecordComponent") // Handed on, never compared or changed.
record Arrival(String id, long fingerprint, byte @Nullable [] event, @Nullable String label) {
  static final long NO_FINGERPRINT = 0;

  static Arrival ofLabel(String id, String label) {
    return new Arrival(id, NO_FINGERPRINT, null, label);
  }
}
