/**
 * Reads events from files and from records, with one meaning for a value wherever it comes from.
 */
@NullMarked
package dev.rulestream.io;

import org.jspecify.annotations.NullMarked;
