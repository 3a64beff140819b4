/** The records of the model topic, and what serves once they are read in order. */
@NullMarked
package dev.rulestream.model.log;

import org.jspecify.annotations.NullMarked;
