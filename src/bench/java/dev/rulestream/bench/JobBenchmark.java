package dev.rulestream.bench;

import dev.rulestream.data.Event;
import dev.rulestream.io.EventFile;
import dev.rulestream.topology.Topic;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.LockSupport;

/**
 * The job against a pass-through job, through Kafka and Flink, with broker, producer and consumer
 * in this JVM. Takes the data folder and, if not 20, how many events there are for each label.
 */
public final class JobBenchmark {
  private static final int WARM_UP = 1_500_000;
  private static final int TIMED = 2_000_000;

  /** Keeps the job saturated, while labels stay near their events as they do in a live stream. */
  private static final int MOST_IN_FLIGHT = 50_000;

  private static final int RATE = 5_000;
  private static final int PACED = 40 * RATE;

  @SuppressWarnings("ArrayRecordComponent") // Only printed.
  private record Result(
      double eventsPerSecond, double[] latencies, double[] labelToServing, int swaps) {}

  private JobBenchmark() {}

  public static void main(String[] args) throws Exception {
    List<Event> stream = EventFile.read(Path.of(args[0], "streams", "electricity.csv.gz"));
    int labelOneIn = args.length > 1 ? Integer.parseInt(args[1]) : 20;
    Result plain = measure(new Rig(stream, true, labelOneIn));
    Result ours = measure(new Rig(stream, false, labelOneIn));
    System.out.println("| | pass-through | Rulestream | ratio |\n|---|---|---|---|");
    row("events a second", plain.eventsPerSecond(), ours.eventsPerSecond());
    row("median latency, ms", percentile(plain.latencies(), 50), percentile(ours.latencies(), 50));
    row(
        "99th-percentile latency, ms",
        percentile(plain.latencies(), 99),
        percentile(ours.latencies(), 99));
    System.out.printf(
        Locale.ROOT,
        "%d swaps in the paced run. From a label to a prediction that has learnt it: median %.0f ms, 99th percentile %.0f ms.%n",
        ours.swaps(),
        percentile(ours.labelToServing(), 50),
        percentile(ours.labelToServing(), 99));
    System.exit(0);
  }

  private static Result measure(Rig rig) throws Exception {
    try (rig) {
      Semaphore room = new Semaphore(MOST_IN_FLIGHT);
      Pacing pacing = new Pacing(rig, WARM_UP + TIMED, PACED);
      rig.follow(
          Topic.PREDICTIONS,
          record -> {
            pacing.predicted(record);
            room.release();
          });
      flood(rig, room, WARM_UP);
      long start = System.nanoTime();
      flood(rig, room, TIMED);
      double eventsPerSecond = TIMED * 1e9 / (System.nanoTime() - start);

      // The labels of the flood must not count against the paced run.
      pacing.awaitQuietTrainer();
      start = System.nanoTime();
      for (int i = 0; i < PACED; i++) {
        long due = start + i * (1_000_000_000L / RATE);
        LockSupport.parkNanos(due - System.nanoTime());
        room.acquire();
        pacing.due(rig.sent(), due);
        rig.sendNext();
      }
      room.acquire(MOST_IN_FLIGHT);
      return new Result(
          eventsPerSecond, pacing.latencies(), pacing.labelToServing(), pacing.swaps());
    }
  }

  private static void flood(Rig rig, Semaphore room, int events) throws InterruptedException {
    rig.flood(room, events);
    room.acquire(MOST_IN_FLIGHT);
    room.release(MOST_IN_FLIGHT);
  }

  private static double percentile(double[] values, int percent) {
    return Arrays.stream(values).sorted().toArray()[values.length * percent / 100];
  }

  private static void row(String what, double plain, double ours) {
    System.out.printf(
        Locale.ROOT, "| %s | %,.1f | %,.1f | %.2f |%n", what, plain, ours, ours / plain);
  }
}
