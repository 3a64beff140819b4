package dev.rulestream.cli.service;

import static java.util.Objects.requireNonNull;

import dev.rulestream.topology.Topology;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Where a running service's embedded broker listens, so that other commands need not be told. */
final class PortNote implements AutoCloseable {
  static final int USUAL_PORT = 9092;

  private static final Logger LOG = LoggerFactory.getLogger(PortNote.class);

  private final Path file;

  PortNote(Topology topology, int port) {
    file = fileOf(topology);
    try {
      Files.createDirectories(requireNonNull(file.getParent()));
      Files.writeString(file, ProcessHandle.current().pid() + " " + port);
    } catch (IOException e) {
      LOG.info("Other commands will need --kafka-port: {}", e.toString());
    }
  }

  /** The usual port, unless a process that is still alive has left a note. */
  static int portOf(Topology topology) {
    try {
      String[] pidAndPort = Files.readString(fileOf(topology)).split(" ", 2);
      return ProcessHandle.of(Long.parseLong(pidAndPort[0])).isPresent()
          ? Integer.parseInt(pidAndPort[pidAndPort.length - 1])
          : USUAL_PORT;
    } catch (IOException | NumberFormatException e) {
      return USUAL_PORT;
    }
  }

  @Override
  public void close() throws IOException {
    Files.deleteIfExists(file);
  }

  private static Path fileOf(Topology topology) {
    return Path.of(
        System.getProperty("user.home"), ".cache", "rulestream", topology.name() + ".port");
  }
}
