package dev.rulestream.learn.stagewise.bregman;

/** The ways in which the Bregman booster changes its weights λ in a round. */
enum BregmanUpdate {
  /** Figure 2: the feature of the largest edge. Under the exponential loss this is AdaBoost. */
  SEQUENTIAL,
  /** Figure 3 with unit vectors, the paper's "seq2": the feature of the largest b_j, by d_j. */
  SCALED_UNIT,
  /** Figure 1: every feature by d_j, divided by the largest row norm of M. */
  PARALLEL,
  /** Figure 3 on the sphere: every feature, in proportion to its b_j. */
  SCALED_SPHERE,
  /** Figure 3 unrestricted: a linear program picks the proportions. */
  SCALED_LP,
  /** Generalised iterative scaling, the baseline of Section 9. */
  ITERATIVE_SCALING;

  boolean changesOneFeature() {
    return this == SEQUENTIAL || this == SCALED_UNIT;
  }
}
