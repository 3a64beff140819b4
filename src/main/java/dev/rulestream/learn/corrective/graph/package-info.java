/** Column generation over the subgraphs of graph events. */
@NullMarked
package dev.rulestream.learn.corrective.graph;

import org.jspecify.annotations.NullMarked;
