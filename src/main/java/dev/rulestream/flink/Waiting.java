package dev.rulestream.flink;

import org.jspecify.annotations.Nullable;

/**
 * What the join remembers of one id.
 *
 * @param since when the wait began
 * @param lastEvent the fingerprint of the last event with this id, so that a resent one is not
 *     learnt again; 0 if none came
 */
record Waiting(long since, long lastEvent, @Nullable Scored event, @Nullable String label) {}
