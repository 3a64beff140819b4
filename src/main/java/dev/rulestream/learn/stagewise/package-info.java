/** Boosters that take one step at a time and do not refit the earlier ones. */
@NullMarked
package dev.rulestream.learn.stagewise;

import org.jspecify.annotations.NullMarked;
