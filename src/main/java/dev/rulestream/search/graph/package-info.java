/** The search for subgraphs that tell graph events apart, on the pattern tree of gSpan. */
@NullMarked
package dev.rulestream.search.graph;

import org.jspecify.annotations.NullMarked;
