package dev.rulestream.cli.service;

import dev.rulestream.settings.InputException;
import dev.rulestream.topology.Topology;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** Where the service keeps what outlives it. One process at a time may hold a folder. */
final class StateFolder implements AutoCloseable {
  private static final int FORMAT = 1;

  private final Path root;
  private final FileChannel lock;

  private StateFolder(Path root, FileChannel lock) {
    this.root = root;
    this.lock = lock;
  }

  /** The operating system releases the lock, however the process ends. */
  static StateFolder open(Path root) {
    try {
      FileChannel lock =
          FileChannel.open(
              Files.createDirectories(root).resolve("lock"),
              StandardOpenOption.CREATE,
              StandardOpenOption.WRITE);
      try {
        if (!acquire(lock)) {
          throw new InputException("another process is using the state folder " + root);
        }
        requireFormat(root);
        return new StateFolder(root, lock);
      } catch (IOException | InputException e) {
        lock.close();
        throw e;
      }
    } catch (IOException e) {
      throw new InputException("cannot use the state folder " + root + ": " + e, e);
    }
  }

  Path broker() {
    return root.resolve("kafka");
  }

  /** A checkpoint holds offsets of one topology's topics, so each name has its own. */
  Path checkpoints(Topology topology) {
    return root.resolve("checkpoints").resolve(topology.name());
  }

  Path monitor() {
    return root.resolve("monitor");
  }

  @Override
  public void close() throws IOException {
    lock.close();
  }

  private static boolean acquire(FileChannel lock) throws IOException {
    try {
      return lock.tryLock() != null;
    } catch (OverlappingFileLockException e) {
      return false;
    }
  }

  private static void requireFormat(Path root) throws IOException {
    Path file = root.resolve("format");
    String found = Files.exists(file) ? Files.readString(file).strip() : "";
    if (found.isEmpty()) {
      Files.writeString(file, FORMAT + "\n");
    } else if (!found.equals(Integer.toString(FORMAT))) {
      throw new InputException(
          "the state folder "
              + root
              + " has format version "
              + found
              + ", and this build reads up to version "
              + FORMAT);
    }
  }
}
