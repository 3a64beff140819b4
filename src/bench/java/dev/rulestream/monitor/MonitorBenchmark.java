package dev.rulestream.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import dev.rulestream.data.Event;
import dev.rulestream.kafka.TestKafka;
import dev.rulestream.model.Model;
import dev.rulestream.settings.Setting;
import dev.rulestream.topology.Topic;
import dev.rulestream.topology.Topology;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Future;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** What the monitor costs: the CPU time of its reading thread for each record of a backlog. */
public final class MonitorBenchmark {
  private static final int PREDICTIONS = 500_000;
  private static final int OUTCOMES = 100_000;
  private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

  private MonitorBenchmark() {}

  public static void main(String[] args) {
    Model model = TestRecords.model(800, "BR");
    List<Event> events = TestRecords.payments(10_000, 1);
    long now = System.currentTimeMillis();
    Topology predictions =
        filled(
            Topic.PREDICTIONS,
            PREDICTIONS,
            events.stream().map(event -> TestRecords.prediction(event, model)).toList());
    Topology outcomes =
        filled(
            Topic.OUTCOMES,
            OUTCOMES,
            events.stream().map(event -> TestRecords.outcome(event, model, now, now)).toList());
    TestKafka.send(
        TestKafka.clients(),
        outcomes.topic(Topic.MODELS),
        List.of(TestRecords.published(1, now, "first", model)));
    System.out.println(
        "| pass | records | CPU seconds | microseconds a record |\n|---|---|---|---|");
    for (String pass : List.of("cold", "warming", "warm")) {
      read(pass, "predictions", predictions, PREDICTIONS);
      read(pass, "outcomes", outcomes, OUTCOMES);
    }
    System.exit(0);
  }

  private static Topology filled(Topic topic, int count, List<String> values) {
    Topology topology = TestKafka.topology("name: bench-" + Setting.spelling(topic));
    try (Producer<byte[], byte[]> producer = TestKafka.clients().producer()) {
      for (int i = 0; i < count; i++) {
        Future<?> unused =
            producer.send(
                new ProducerRecord<>(
                    topology.topic(topic),
                    i % 2,
                    ("e" + i).getBytes(UTF_8),
                    values.get(i % values.size()).getBytes(UTF_8)));
      }
    }
    return topology;
  }

  private static void read(String pass, String kind, Topology topology, int count) {
    try (Monitor monitor =
        Monitor.start(
            topology,
            TestKafka.deployment(),
            Path.of("target", "monitor"),
            ServiceStatus.STANDALONE)) {
      await()
          .atMost(TestKafka.PATIENCE)
          .until(() -> monitor.summary().events() + monitor.summary().labels() == count);
      double seconds =
          Thread.getAllStackTraces().keySet().stream()
                  .filter(thread -> thread.getName().contains("StreamThread"))
                  .mapToLong(thread -> THREADS.getThreadCpuTime(thread.getId()))
                  .sum()
              / 1e9;
      System.out.printf(
          Locale.ROOT,
          "| %s | %,d %s | %.2f | %.1f |%n",
          pass,
          count,
          kind,
          seconds,
          1e6 * seconds / count);
    }
  }
}
