/** AdaBoost in tempered arithmetic, with its trees. */
@NullMarked
package dev.rulestream.learn.stagewise.tempered;

import org.jspecify.annotations.NullMarked;
