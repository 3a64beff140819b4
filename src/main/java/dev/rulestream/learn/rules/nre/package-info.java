/** Neural rule ensembles: the leaves of a tree, turned into oblique rules and trained together. */
@NullMarked
package dev.rulestream.learn.rules.nre;

import org.jspecify.annotations.NullMarked;
