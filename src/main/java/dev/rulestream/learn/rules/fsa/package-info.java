/** RET and RSA: trees or rules picked from a boosted pool by feature selection with annealing. */
@NullMarked
package dev.rulestream.learn.rules.fsa;

import org.jspecify.annotations.NullMarked;
