/** The monitor: it reads a topology's output topics and serves what they say over HTTP. */
@NullMarked
package dev.rulestream.monitor;

import org.jspecify.annotations.NullMarked;
