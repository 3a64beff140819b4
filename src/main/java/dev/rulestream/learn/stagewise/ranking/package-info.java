/** ExactBoost, which boosts a measure of ranking with no surrogate loss. */
@NullMarked
package dev.rulestream.learn.stagewise.ranking;

import org.jspecify.annotations.NullMarked;
