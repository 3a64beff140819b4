package dev.rulestream.cli.service;

import dev.rulestream.topology.Deployment;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option that overrides the config's HTTP port. */
final class HttpPort {
  @Option(
      names = "--http-port",
      paramLabel = "P",
      description = "The dashboard's port (default: 8080; 0 takes a free one).")
  private @Nullable Integer port;

  Deployment applyTo(Deployment deployment) {
    return port == null ? deployment : deployment.with(Deployment.HTTP_PORT.name(), port);
  }
}
