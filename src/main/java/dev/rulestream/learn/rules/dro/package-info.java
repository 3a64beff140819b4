/** Small mixes of rule sets, each fitted to the worst nearby weighting of the rows. */
@NullMarked
package dev.rulestream.learn.rules.dro;

import org.jspecify.annotations.NullMarked;
