package dev.rulestream.learn.stagewise.bregman;

/** The losses of the Bregman booster. With two classes both exponential ones are AdaBoost's. */
enum BregmanLoss {
  /** Equations 13 and 31. */
  LOGISTIC,
  /** Equation 10, and AdaBoost.M2's over pairs of the true class and another (33). */
  EXPONENTIAL,
  /** AdaBoost.MH's, with one yes-or-no question for each class (34). */
  EXPONENTIAL_MH
}
