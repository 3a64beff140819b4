/** Boosters that learn when to give no answer. */
@NullMarked
package dev.rulestream.learn.stagewise.abstention;

import org.jspecify.annotations.NullMarked;
