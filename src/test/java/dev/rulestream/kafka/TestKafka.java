package dev.rulestream.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.rulestream.topology.Deployment;
import dev.rulestream.topology.Topology;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.TopicPartition;

/** One real broker for all integration tests in a JVM. Tests keep apart by their topics' names. */
public final class TestKafka {
  public static final Duration PATIENCE = Duration.ofMinutes(2);

  private static final ObjectMapper JSON = new ObjectMapper();
  private static final EmbeddedBroker BROKER = start();

  private TestKafka() {}

  private static EmbeddedBroker start() {
    try {
      Path folder = Files.createTempDirectory(Files.createDirectories(Path.of("target")), "broker");
      return EmbeddedBroker.start(folder, 0);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static Deployment deployment() {
    return Deployment.of(Map.of("http.port", "0")).withBrokers(BROKER.address());
  }

  public static Clients clients() {
    return new Clients(deployment());
  }

  /** Parses a topology and creates its topics. */
  public static Topology topology(String yaml) {
    Topology topology = Topology.parse(yaml);
    try (Topics topics = new Topics(clients(), topology)) {
      topics.createMissing();
    }
    return topology;
  }

  /** Sends values, any of which may be null, in order to partition 0. */
  public static void send(Clients clients, String topic, List<String> values) {
    try (Producer<byte[], byte[]> producer = clients.producer()) {
      List<Future<RecordMetadata>> answers =
          values.stream()
              .map(
                  value ->
                      producer.send(
                          new ProducerRecord<>(
                              topic,
                              0,
                              "k".getBytes(UTF_8),
                              value == null ? null : value.getBytes(UTF_8))))
              .toList();
      producer.flush();
      assertThat(answers).allSatisfy(Future::get);
    }
  }

  /** Every committed value that the topic holds now. */
  public static List<JsonNode> read(Clients clients, String topic) {
    List<JsonNode> values = new ArrayList<>();
    try (KafkaConsumer<byte[], byte[]> consumer = clients.consumer()) {
      List<TopicPartition> partitions =
          consumer.partitionsFor(topic).stream()
              .map(info -> new TopicPartition(topic, info.partition()))
              .toList();
      consumer.assign(partitions);
      Map<TopicPartition, Long> ends = consumer.endOffsets(partitions);
      while (partitions.stream()
          .anyMatch(partition -> consumer.position(partition) < ends.get(partition))) {
        for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofMillis(100))) {
          if (record.value() != null) {
            values.add(parse(record.value()));
          }
        }
      }
    }
    return values;
  }

  /** What is not JSON comes back as text. */
  private static JsonNode parse(byte[] value) {
    try {
      return JSON.readTree(value);
    } catch (IOException e) {
      return new TextNode(new String(value, UTF_8));
    }
  }

  /** Waits until the topic's values meet the condition, and returns them. */
  public static List<JsonNode> awaitValues(
      Clients clients, String topic, Predicate<List<JsonNode>> condition) {
    return await()
        .atMost(PATIENCE)
        .pollInterval(Duration.ofMillis(300))
        .until(() -> read(clients, topic), condition);
  }
}
