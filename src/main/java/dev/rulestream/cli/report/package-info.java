/** Trials of learners on a file, and what is printed about them and about a model. */
@NullMarked
package dev.rulestream.cli.report;

import org.jspecify.annotations.NullMarked;
