/** gPLS: partial least squares over mined subgraphs or conjunctions. */
@NullMarked
package dev.rulestream.learn.stagewise.gpls;

import org.jspecify.annotations.NullMarked;
