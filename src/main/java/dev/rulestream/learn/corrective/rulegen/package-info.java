/** Rule sets whose rules are priced into a convex or linear program. */
@NullMarked
package dev.rulestream.learn.corrective.rulegen;

import org.jspecify.annotations.NullMarked;
