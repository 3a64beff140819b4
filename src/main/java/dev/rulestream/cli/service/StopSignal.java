package dev.rulestream.cli.service;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.slf4j.LoggerFactory;

/**
 * Ctrl-C and SIGTERM, as a request to stop. A shutdown hook would not do: Flink's own hooks would
 * run beside it, and take the cluster away before it has written its savepoint.
 */
final class StopSignal {
  private static final int INTERRUPTED_EXIT = 130;

  private final CountDownLatch requested = new CountDownLatch(1);

  /** A second signal ends the process at once. */
  static StopSignal install() {
    StopSignal stop = new StopSignal();
    onSignals(
        () -> {
          if (stop.requested.getCount() == 0) {
            Runtime.getRuntime().halt(INTERRUPTED_EXIT);
          }
          stop.requested.countDown();
        });
    return stop;
  }

  /** Waits at most this long, and returns whether the stop was asked for. */
  boolean await(Duration longest) {
    try {
      return requested.await(longest.toNanos(), TimeUnit.NANOSECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return true;
    }
  }

  void await() {
    await(Duration.ofNanos(Long.MAX_VALUE));
  }

  /**
   * By reflection, since the compiler's warning about {@code sun.misc.Signal} cannot be turned off.
   */
  private static void onSignals(Runnable action) {
    try {
      Class<?> signal = Class.forName("sun.misc.Signal");
      Class<?> handler = Class.forName("sun.misc.SignalHandler");
      MethodHandle run =
          MethodHandles.publicLookup()
              .findVirtual(Runnable.class, "run", MethodType.methodType(void.class))
              .bindTo(action);
      Object proxy =
          MethodHandleProxies.asInterfaceInstance(
              handler, MethodHandles.dropArguments(run, 0, signal));
      for (String name : List.of("INT", "TERM")) {
        signal
            .getMethod("handle", signal, handler)
            .invoke(null, signal.getConstructor(String.class).newInstance(name), proxy);
      }
    } catch (ReflectiveOperationException e) {
      LoggerFactory.getLogger(StopSignal.class)
          .warn("Ctrl-C will stop the service without a savepoint", e);
    }
  }
}
