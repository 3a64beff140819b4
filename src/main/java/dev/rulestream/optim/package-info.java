/** Losses, minimisers and the LP and MIP adapter. Knows nothing of rules. */
@NullMarked
package dev.rulestream.optim;

import org.jspecify.annotations.NullMarked;
