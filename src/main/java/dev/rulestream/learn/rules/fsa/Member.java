package dev.rulestream.learn.rules.fsa;

import dev.rulestream.model.RuleSum;

/** What annealing keeps or drops as a whole: a few columns of a linear model, on disjoint rows. */
interface Member {
  /** How many coefficients it has. */
  int width();

  /** Adds its output to the score of each row. */
  void addOutput(double[] coefficients, double[] scores);

  /** The inner product of each of its columns with a value for each row. */
  double[] products(double[] byRow);

  /** Members are dropped in rising order of this. */
  default double relevance(double[] coefficients) {
    return coefficients[0] * coefficients[0];
  }

  /** Adds its rules to a sum with one output. */
  void addRules(double[] coefficients, RuleSum.Builder sum);
}
