package dev.rulestream.flink;

import org.jspecify.annotations.Nullable;

/**
 * What reaches the join: an event, a label, or an event that brought its label along.
 *
 * @param ownId whether the id is a field of the event. A record key may be shared by many events.
 */
record Arrival(String id, boolean ownId, @Nullable Scored event, @Nullable String label) {}
