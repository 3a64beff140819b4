package dev.rulestream.bench;

import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;

/** What is live on the heap. */
final class Heap {
  private Heap() {}

  static double usedMegabytes() {
    // The JVM skips a collection while native code, such as Kafka's compression, holds an array.
    long before = fullCollections();
    while (fullCollections() == before) {
      System.gc();
    }
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() / 1e6;
  }

  private static long fullCollections() {
    return ManagementFactory.getGarbageCollectorMXBeans().stream()
        .filter(collector -> !collector.getName().matches(".*(Young|Copy|Scavenge).*"))
        .mapToLong(GarbageCollectorMXBean::getCollectionCount)
        .sum();
  }
}
