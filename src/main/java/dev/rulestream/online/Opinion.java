package dev.rulestream.online;

import dev.rulestream.model.Prediction;
import org.jspecify.annotations.Nullable;

/**
 * What a learner made of an event when it was scored.
 *
 * @param reading what the tracks of the live weights said, if there are any
 */
record Opinion(Prediction prediction, LiveWeights.@Nullable Reading reading) {}
