package dev.rulestream.cli;

import java.time.Duration;
import java.util.Timer;
import java.util.TimerTask;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One line that is redrawn while work goes on, and wiped when it ends. Quick work shows none. */
final class Progress implements AutoCloseable {
  private static final long FIRST_DRAW_MILLIS = 700;
  private static final long REDRAW_MILLIS = 200;

  private final @Nullable Consumer<String> line;
  private final Timer timer = new Timer("progress", true);
  private final long startNanos = System.nanoTime();
  private volatile String status;
  private boolean closed;

  /** With no line to draw on, it stays silent. */
  Progress(@Nullable Consumer<String> line, String status) {
    this.line = line;
    this.status = status;
    timer.schedule(
        new TimerTask() {
          @Override
          public void run() {
            draw();
          }
        },
        FIRST_DRAW_MILLIS,
        REDRAW_MILLIS);
  }

  void show(String newStatus) {
    status = newStatus;
  }

  @Override
  public synchronized void close() {
    closed = true;
    timer.cancel();
    if (line != null) {
      line.accept("");
    }
  }

  private synchronized void draw() {
    if (line != null && !closed) {
      line.accept(
          status + " (" + Duration.ofNanos(System.nanoTime() - startNanos).toSeconds() + " s)");
    }
  }
}
