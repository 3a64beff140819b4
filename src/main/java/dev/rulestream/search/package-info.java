/** Weak learners over a snapshot: searches for conditions, conjunctions, trees and patterns. */
@NullMarked
package dev.rulestream.search;

import org.jspecify.annotations.NullMarked;
