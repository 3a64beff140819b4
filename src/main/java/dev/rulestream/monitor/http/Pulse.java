package dev.rulestream.monitor.http;

/**
 * Whether things run.
 *
 * @param healthy whether events are being scored or, for a monitor alone, the topics are being read
 * @param lag how many records the monitor has yet to fetch
 */
public record Pulse(boolean healthy, boolean reading, long lag) {}
