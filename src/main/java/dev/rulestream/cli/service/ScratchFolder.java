package dev.rulestream.cli.service;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.kafka.common.utils.Utils;

/** A temporary folder that is deleted with all that it holds. */
final class ScratchFolder implements AutoCloseable {
  private final Path path = Files.createTempDirectory("rulestream");

  ScratchFolder() throws IOException {}

  Path path() {
    return path;
  }

  @Override
  public void close() throws IOException {
    Utils.delete(path.toFile());
  }
}
