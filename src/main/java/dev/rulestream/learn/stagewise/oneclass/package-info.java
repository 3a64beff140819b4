/** Novelty detection by boosted one-class support vector machines. */
@NullMarked
package dev.rulestream.learn.stagewise.oneclass;

import org.jspecify.annotations.NullMarked;
