/** AdaBoost and logistic regression by the updates of Collins, Schapire and Singer. */
@NullMarked
package dev.rulestream.learn.stagewise.bregman;

import org.jspecify.annotations.NullMarked;
