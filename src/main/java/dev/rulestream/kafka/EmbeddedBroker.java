package dev.rulestream.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rulestream.settings.InputException;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;

/** A real single-node KRaft broker in this process, on loopback. */
public final class EmbeddedBroker implements AutoCloseable {
  public static final String HOST = "127.0.0.1";

  private static final String CONTROLLER = "CONTROLLER";
  private static final int NODE = 1;

  /** About 24 days, which is the most that Kafka can express. */
  private static final String LONGEST_MILLIS = Integer.toString(Integer.MAX_VALUE);

  private final KafkaRaftServer server;
  private final int port;

  private EmbeddedBroker(KafkaRaftServer server, int port) {
    this.server = server;
    this.port = port;
  }

  /** Starts on the data that the folder holds, if any. Port 0 takes a free one. */
  public static EmbeddedBroker start(Path folder, int port) {
    return start(folder, port, Map.of());
  }

  /** As {@link #start(Path, int)}, with some broker settings replaced. */
  public static EmbeddedBroker start(Path folder, int port, Map<String, String> overrides) {
    int clientPort = freePort(port);
    Map<String, String> config = config(folder, clientPort, freePort(0));
    config.putAll(overrides);
    if (!Files.exists(folder.resolve("meta.properties"))) {
      format(folder);
    }
    KafkaRaftServer server = new KafkaRaftServer(new KafkaConfig(config, false), Time.SYSTEM);
    server.startup();
    return new EmbeddedBroker(server, clientPort);
  }

  public int port() {
    return port;
  }

  public String address() {
    return HOST + ":" + port;
  }

  @Override
  public void close() {
    server.shutdown();
    server.awaitShutdown();
  }

  /**
   * The wanted port if it is free, or any free one for 0. Kafka's own error would be a long trace.
   */
  public static int freePort(int wanted) {
    try (ServerSocket probe = new ServerSocket(wanted, 1, InetAddress.getLoopbackAddress())) {
      return probe.getLocalPort();
    } catch (IOException | IllegalArgumentException e) {
      throw new InputException(
          "cannot listen on port " + wanted + " (" + e.getMessage() + "); choose another", e);
    }
  }

  private static Map<String, String> config(Path folder, int clientPort, int controllerPort) {
    Map<String, String> config = new HashMap<>();
    config.put("process.roles", "broker,controller");
    config.put("node.id", Integer.toString(NODE));
    config.put("controller.quorum.voters", NODE + "@" + HOST + ":" + controllerPort);
    config.put("controller.listener.names", CONTROLLER);
    config.put(
        "listeners",
        "CLIENT://"
            + HOST
            + ":"
            + clientPort
            + ","
            + CONTROLLER
            + "://"
            + HOST
            + ":"
            + controllerPort);
    config.put("inter.broker.listener.name", "CLIENT");
    config.put("listener.security.protocol.map", "CLIENT:PLAINTEXT," + CONTROLLER + ":PLAINTEXT");
    config.put("log.dirs", folder.toAbsolutePath().toString());
    for (String one :
        List.of(
            "offsets.topic.replication.factor",
            "offsets.topic.num.partitions",
            "transaction.state.log.replication.factor",
            "transaction.state.log.min.isr",
            "transaction.state.log.num.partitions")) {
      config.put(one, "1");
    }
    config.put("group.initial.rebalance.delay.ms", "0");
    config.put("log.cleaner.dedupe.buffer.size", Integer.toString(8 << 20));
    // Nothing expires by time, so that days of downtime lose nothing. Size bounds the disk instead.
    config.put("log.retention.ms", "-1");
    config.put("log.retention.bytes", Long.toString(2L << 30));
    config.put("log.segment.bytes", Integer.toString(256 << 20));
    for (String timeout :
        List.of(
            "transaction.max.timeout.ms",
            "transactional.id.expiration.ms",
            "producer.id.expiration.ms")) {
      config.put(timeout, LONGEST_MILLIS);
    }
    config.put("offsets.retention.minutes", Long.toString(Duration.ofDays(3650).toMinutes()));
    return config;
  }

  private static void format(Path folder) {
    String path = folder.toAbsolutePath().toString();
    try {
      new Formatter()
          .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8))
          .setNodeId(NODE)
          .setClusterId(Uuid.randomUuid().toString())
          .setControllerListenerName(CONTROLLER)
          .setMetadataLogDirectory(path)
          .addDirectory(path)
          // Under version 2, Flink logs the error that means lost data on harmless restores too.
          .setFeatureLevel("transaction.version", (short) 1)
          .run();
    } catch (Exception e) {
      throw new InputException(
          "cannot prepare " + folder + " for the broker: " + Clients.rootMessage(e), e);
    }
  }
}
