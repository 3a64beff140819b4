/** Learning from a stream in plain, deterministic Java: no threads, and the clock is passed in. */
@NullMarked
package dev.rulestream.online;

import org.jspecify.annotations.NullMarked;
