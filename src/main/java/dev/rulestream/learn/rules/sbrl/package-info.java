/** Bayesian rule lists, searched by Markov chains over a mined pool. */
@NullMarked
package dev.rulestream.learn.rules.sbrl;

import org.jspecify.annotations.NullMarked;
