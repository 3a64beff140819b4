/** Bounded memory of the topics' records, and the figures that are worked out from it. */
@NullMarked
package dev.rulestream.monitor.figures;

import org.jspecify.annotations.NullMarked;
