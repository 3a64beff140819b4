/** Scoring in another program. Needs neither Flink, a broker nor a solver. */
@NullMarked
package dev.rulestream.api;

import org.jspecify.annotations.NullMarked;
