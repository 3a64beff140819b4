package dev.rulestream.flink;

import dev.rulestream.online.serving.Stewards;
import org.jspecify.annotations.Nullable;

/**
 * An event for a window to learn.
 *
 * @param modelKey the event's key, or {@link Stewards#SHARED}
 */
record Lesson(String modelKey, RawRecord source, @Nullable String label, long scoredAt) {}
