/** The totally corrective boosters: each is a master problem, a pricing search and a stop rule. */
@NullMarked
package dev.rulestream.learn.corrective;

import org.jspecify.annotations.NullMarked;
