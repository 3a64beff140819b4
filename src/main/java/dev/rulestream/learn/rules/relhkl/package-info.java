/** Rule ensembles by hierarchical kernel learning on the lattice of conjunctions. */
@NullMarked
package dev.rulestream.learn.rules.relhkl;

import org.jspecify.annotations.NullMarked;
