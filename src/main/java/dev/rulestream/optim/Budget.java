package dev.rulestream.optim;

import java.time.Duration;

/** The time that a piece of work may take. Work checks it often and returns its best so far. */
public final class Budget {
  private static final Duration FOREVER = Duration.ofDays(365);

  private final long deadlineNanos;
  private final boolean limited;

  private Budget(Duration length, boolean limited) {
    this.deadlineNanos =
        System.nanoTime() + (length.compareTo(FOREVER) < 0 ? length : FOREVER).toNanos();
    this.limited = limited;
  }

  /** Starts now. */
  public static Budget of(Duration length) {
    return new Budget(length, true);
  }

  /** For repeatable results: work stops by its own rules alone. */
  public static Budget unlimited() {
    return new Budget(FOREVER, false);
  }

  /** Also true once the thread is interrupted, which is how training is cancelled. */
  public boolean expired() {
    return (limited && System.nanoTime() - deadlineNanos >= 0)
        || Thread.currentThread().isInterrupted();
  }

  public Duration remaining() {
    return expired() ? Duration.ZERO : Duration.ofNanos(deadlineNanos - System.nanoTime());
  }

  /** A fraction of what remains, for one step of several. */
  public Budget share(double fraction) {
    return limited ? of(Duration.ofNanos((long) (remaining().toNanos() * fraction))) : this;
  }
}
