/** Column generation over columns with many outputs: their pool, losses, search and warm start. */
@NullMarked
package dev.rulestream.learn.corrective.voters;

import org.jspecify.annotations.NullMarked;
