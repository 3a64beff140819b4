package dev.rulestream.cli;

import dev.rulestream.cli.input.EventSource;
import dev.rulestream.settings.InputException;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.UUID;

/** A file that appears whole or not at all, and never in place of an input. */
final class OutputFile implements AutoCloseable {
  private final Path name;
  private final Path target;
  private final Path draft;
  private final OutputStream out;

  /** Fails now, and not after the work, if the file cannot be written. */
  OutputFile(Path name, List<Path> inputs) {
    this.name = name;
    try {
      check(name, inputs);
      // A device or a named pipe cannot be replaced, and a link should stay a link.
      boolean special = Files.exists(name) && !Files.isRegularFile(name);
      target = Files.isRegularFile(name) ? name.toRealPath() : name;
      draft = special ? target : target.resolveSibling(".rulestream-" + UUID.randomUUID() + ".tmp");
      out = new BufferedOutputStream(Files.newOutputStream(draft));
      if (!special) {
        draft.toFile().deleteOnExit();
      }
    } catch (IOException e) {
      throw new InputException(complaint(name, e), e);
    }
  }

  void writeLine(byte[] line) {
    try {
      out.write(line);
      out.write('\n');
    } catch (IOException e) {
      throw new UncheckedIOException(complaint(name, e), e);
    }
  }

  /** Puts the file in place. Without this, closing leaves things as they were. */
  void commit() {
    try {
      out.close();
      if (!draft.equals(target)) {
        Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(complaint(name, e), e);
    }
  }

  @Override
  public void close() {
    try (out) {
      if (!draft.equals(target)) {
        Files.deleteIfExists(draft);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(complaint(name, e), e);
    }
  }

  private static void check(Path name, List<Path> inputs) throws IOException {
    if (name.toString().equals(EventSource.STDIN)) {
      throw new InputException("name a file to write, not -");
    }
    if (Files.isDirectory(name)) {
      throw new InputException(name + ": is a folder; name a file to write");
    }
    for (Path input : inputs) {
      Path read = input.toString().equals(EventSource.STDIN) ? Path.of("/dev/stdin") : input;
      if (Files.isRegularFile(name) && Files.exists(read) && Files.isSameFile(name, read)) {
        throw new InputException(
            name + ": is an input, and would be overwritten; name another file");
      }
    }
  }

  private static String complaint(Path name, IOException e) {
    String cause = e instanceof FileSystemException known ? known.getReason() : e.getMessage();
    if (e instanceof NoSuchFileException) {
      cause = "its folder does not exist";
    } else if (e instanceof AccessDeniedException) {
      cause = "permission denied";
    }
    return name + ": cannot be written: " + cause;
  }
}
