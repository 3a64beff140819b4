/** Measures of prediction quality that take one event at a time, in bounded memory. */
@NullMarked
package dev.rulestream.online.metrics;

import org.jspecify.annotations.NullMarked;
