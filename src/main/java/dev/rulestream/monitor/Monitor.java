package dev.rulestream.monitor;

import dev.rulestream.kafka.Clients;
import dev.rulestream.kafka.ModelHistory;
import dev.rulestream.monitor.figures.Observations;
import dev.rulestream.monitor.http.Backend;
import dev.rulestream.monitor.http.Pulse;
import dev.rulestream.monitor.http.WebServer;
import dev.rulestream.monitor.reading.TopicReader;
import dev.rulestream.topology.Deployment;
import dev.rulestream.topology.Topology;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.function.BooleanSupplier;

/** The running monitor. It keeps nothing between runs: each start reads the topics anew. */
public final class Monitor implements AutoCloseable {
  private final Observations observations;
  private final TopicReader reader;
  private final WebServer server;

  private Monitor(Observations observations, TopicReader reader, WebServer server) {
    this.observations = observations;
    this.reader = reader;
    this.server = server;
  }

  /**
   * Returns once it listens, without waiting for the topics to be read. Throws {@link
   * InputException} if the address cannot be used, or Kafka cannot be reached.
   */
  public static Monitor start(
      Topology topology, Deployment deployment, Path stateFolder, ServiceStatus status) {
    WebServer server = WebServer.bind(deployment);
    try {
      Clients clients = new Clients(deployment);
      Observations observations = new Observations(topology, InstantSource.system());
      TopicReader reader = TopicReader.start(topology, deployment, stateFolder, observations);
      BooleanSupplier healthy =
          status.equals(ServiceStatus.STANDALONE) ? reader::reading : status::scoring;
      server.serve(
          new Backend(
              topology,
              observations,
              () -> new Pulse(healthy.getAsBoolean(), reader.reading(), reader.lag()),
              status::counters,
              () -> ModelHistory.read(clients, topology)));
      return new Monitor(observations, reader, server);
    } catch (RuntimeException e) {
      server.close();
      throw e;
    }
  }

  public int port() {
    return server.port();
  }

  public Summary summary() {
    return Summary.of(observations.overview());
  }

  @Override
  public void close() {
    server.close();
    reader.close();
  }
}
