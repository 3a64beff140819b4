/** Boosters that learn all classes at once, through output codes or random projections. */
@NullMarked
package dev.rulestream.learn.corrective.multiclass;

import org.jspecify.annotations.NullMarked;
