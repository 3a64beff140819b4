package dev.rulestream.bench;

import java.lang.management.ManagementFactory;

/** CPU time of the calling thread, which other work on the machine disturbs less than wall time. */
public final class Cpu {
  private Cpu() {}

  public static double seconds() {
    return ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() / 1e9;
  }

  public static double secondsOf(Runnable work) {
    double start = seconds();
    work.run();
    return seconds() - start;
  }
}
