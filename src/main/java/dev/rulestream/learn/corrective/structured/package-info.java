/** Max-margin boosting under a loss between outputs: costs, a taxonomy or a ranking. */
@NullMarked
package dev.rulestream.learn.corrective.structured;

import org.jspecify.annotations.NullMarked;
