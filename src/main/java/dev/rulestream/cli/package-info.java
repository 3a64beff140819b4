/** The command line: its entry point, and the commands that work on files. */
@NullMarked
package dev.rulestream.cli;

import org.jspecify.annotations.NullMarked;
