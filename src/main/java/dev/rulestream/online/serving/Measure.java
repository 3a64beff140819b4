package dev.rulestream.online.serving;

/** What contestants are compared on. Each is turned into a loss, so that lower is better. */
public enum Measure {
  LOG_LOSS,
  ACCURACY,
  AUC,
  COST
}
