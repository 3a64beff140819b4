/** The boosters of one vote that differ in how they value its margins. */
@NullMarked
package dev.rulestream.learn.corrective.margin;

import org.jspecify.annotations.NullMarked;
