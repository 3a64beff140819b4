package dev.rulestream.monitor.figures;

import java.util.ArrayList;
import java.util.List;
import java.util.PriorityQueue;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The newest labelled events, and an even sample of all those before them. */
final class LabelWindow {
  static final int SIZE = 2_000;

  /** Wide events make the window and the sample shorter, and not the heap fuller. */
  private static final long MOST_BYTES = 16 << 20;

  private final PriorityQueue<Labelled> newest = new PriorityQueue<>(Labelled.BY_AGE);
  private long newestBytes;
  private List<Labelled> earlier = new ArrayList<>();
  private long earlierBytes;
  private long dropped;
  private long stride = 1;

  void add(Labelled outcome) {
    newest.add(outcome);
    newestBytes += outcome.size();
    while (newest.size() > SIZE || newestBytes > MOST_BYTES) {
      Labelled oldest = newest.remove();
      newestBytes -= oldest.size();
      sample(oldest);
    }
  }

  /** In no order. */
  List<Labelled> newest() {
    return List.copyOf(newest);
  }

  List<Labelled> earlier() {
    return List.copyOf(earlier);
  }

  /** Keeps one in each stride, and doubles the stride whenever the sample is full. */
  private void sample(Labelled outcome) {
    if (dropped++ % stride != 0) {
      return;
    }
    earlier.add(outcome);
    earlierBytes += outcome.size();
    if (earlier.size() > SIZE || earlierBytes > MOST_BYTES) {
      List<Labelled> all = earlier;
      earlier =
          IntStream.range(0, all.size())
              .filter(i -> i % 2 == 0)
              .mapToObj(all::get)
              .collect(Collectors.toCollection(ArrayList::new));
      earlierBytes = earlier.stream().mapToLong(Labelled::size).sum();
      stride *= 2;
    }
  }
}
