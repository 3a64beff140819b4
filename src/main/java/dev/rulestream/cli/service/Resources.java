package dev.rulestream.cli.service;

import java.util.ArrayDeque;
import java.util.Deque;
import org.slf4j.LoggerFactory;

/** Things to close, last first. One that fails to close does not keep the others open. */
final class Resources implements AutoCloseable {
  private final Deque<AutoCloseable> open = new ArrayDeque<>();

  <T extends AutoCloseable> T add(T resource) {
    open.push(resource);
    return resource;
  }

  @Override
  public void close() {
    while (!open.isEmpty()) {
      AutoCloseable resource = open.pop();
      try {
        resource.close();
      } catch (Exception e) {
        LoggerFactory.getLogger(Resources.class)
            .warn("{} did not close cleanly", resource.getClass().getSimpleName(), e);
      }
    }
  }
}
