package dev.rulestream.io;

/** Carries a failure on a line other than that of the row being served, to be reported with it. */
final class LineException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final long line;
  private final Exception failure;

  LineException(long line, Exception failure) {
    super(failure);
    this.line = line;
    this.failure = failure;
  }

  long line() {
    return line;
  }

  Exception failure() {
    return failure;
  }
}
