/** AdaBoost for many classes, through output codes. */
@NullMarked
package dev.rulestream.learn.stagewise.codes;

import org.jspecify.annotations.NullMarked;
