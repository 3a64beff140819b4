/** Learners of rule lists, rule sets and rule ensembles, for models that people read. */
@NullMarked
package dev.rulestream.learn.rules;

import org.jspecify.annotations.NullMarked;
