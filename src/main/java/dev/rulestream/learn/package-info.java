/** What a learner is, and the parts that learners share. The learners are in the packages below. */
@NullMarked
package dev.rulestream.learn;

import org.jspecify.annotations.NullMarked;
