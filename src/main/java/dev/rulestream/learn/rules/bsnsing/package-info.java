/** Trees that split on the best disjunction of a few questions. */
@NullMarked
package dev.rulestream.learn.rules.bsnsing;

import org.jspecify.annotations.NullMarked;
