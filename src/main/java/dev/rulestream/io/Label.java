package dev.rulestream.io;

/** The true label of the event with this id. */
public record Label(String id, String label) {}
