package dev.rulestream.topology;

/** The topics of one topology. */
public enum Topic {
  EVENTS,
  LABELS,
  PREDICTIONS,
  MODELS,
  OUTCOMES,
  REJECTS
}
