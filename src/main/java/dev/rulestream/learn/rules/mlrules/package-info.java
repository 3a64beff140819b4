/** MLRules: rules boosted on the likelihood. */
@NullMarked
package dev.rulestream.learn.rules.mlrules;

import org.jspecify.annotations.NullMarked;
