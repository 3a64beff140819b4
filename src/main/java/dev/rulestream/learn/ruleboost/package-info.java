/** The default learner: a totally corrective rule booster that is cheap to refresh. */
@NullMarked
package dev.rulestream.learn.ruleboost;

import org.jspecify.annotations.NullMarked;
