package dev.rulestream.bench;

import java.lang.management.ManagementFactory;

/** What is live on the heap. */
final class Heap {
  private Heap() {}

  static double usedMegabytes() {
    System.gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() / 1e6;
  }
}
