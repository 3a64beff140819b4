/** Rule lists whose thresholds and order are learned by gradient descent. */
@NullMarked
package dev.rulestream.learn.rules.nyrules;

import org.jspecify.annotations.NullMarked;
