package dev.rulestream.flink;

/** An event as it was scored, with the prediction that went out. */
@SuppressWarnings("ArrayRecordComponent") // Handed on, never compared or changed.
record Scored(Raw source, byte[] prediction, long scoredAt) {}
