package dev.rulestream.io;

import dev.rulestream.settings.InputException;

/** Bad input on a known line of a file. */
final class LineException extends InputException {
  private static final long serialVersionUID = 1L;

  private final long line;

  LineException(long line, String message) {
    super(message);
    this.line = line;
  }

  long line() {
    return line;
  }
}
