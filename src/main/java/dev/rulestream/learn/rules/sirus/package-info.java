/** SIRUS: the rules that a random forest finds most often. */
@NullMarked
package dev.rulestream.learn.rules.sirus;

import org.jspecify.annotations.NullMarked;
