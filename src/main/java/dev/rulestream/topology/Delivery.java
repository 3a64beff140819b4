package dev.rulestream.topology;

/** How often a prediction may appear after a crash. */
public enum Delivery {
  AT_LEAST_ONCE,
  EXACTLY_ONCE
}
