/** A file to learn from: its events, and the checks that they pass on the way. */
@NullMarked
package dev.rulestream.cli.input;

import org.jspecify.annotations.NullMarked;
