package dev.rulestream.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Locale;

/** Where a command speaks, in UTF-8: results on one stream, notes and progress on the other. */
final class Console {
  /** Results could not be written. Unchecked, so that no {@link PrintWriter} swallows it. */
  static final class WriteFailure extends UncheckedIOException {
    private static final long serialVersionUID = 1L;

    WriteFailure(IOException cause) {
      super("cannot write the output: " + cause.getMessage(), cause);
    }

    /** The reader has seen enough, as {@code head} does. Java tells this by its message alone. */
    boolean isClosedPipe() {
      return String.valueOf(getMessage()).toLowerCase(Locale.ROOT).contains("pipe");
    }
  }

  private static final String CLEAR_LINE = "\r\033[K";

  private final PrintWriter out;
  private final PrintWriter err;
  private final boolean terminal;

  Console(OutputStream out, OutputStream err, boolean terminal) {
    this.out = new PrintWriter(new OutputStreamWriter(new Loud(out), UTF_8), true);
    this.err = new PrintWriter(new OutputStreamWriter(err, UTF_8), true);
    this.terminal = terminal;
  }

  /** Whether a person is watching. Java 22 to 24 have a console even when output is redirected. */
  @SuppressWarnings("SystemConsoleNull")
  static boolean onTerminal() {
    java.io.Console console = System.console();
    try {
      return console != null
          && (Runtime.version().feature() < 22
              || (boolean) java.io.Console.class.getMethod("isTerminal").invoke(console));
    } catch (ReflectiveOperationException e) {
      return false;
    }
  }

  /** Users' text, with nothing left in it that breaks a line or steers a terminal. */
  static String harmless(String text) {
    return text.replaceAll("\\p{Cc}+", " ");
  }

  PrintWriter out() {
    return out;
  }

  PrintWriter err() {
    return err;
  }

  void print(List<String> lines) {
    lines.forEach(line -> out.write(harmless(line).stripTrailing() + "\n"));
  }

  void print(JsonNode json) {
    out.write(json.toPrettyString() + "\n");
  }

  /** Hands over the results that came before an error. */
  void flushResults() {
    try {
      out.flush();
    } catch (WriteFailure e) {
      if (!e.isClosedPipe()) {
        note(String.valueOf(e.getMessage()));
      }
    }
  }

  void note(String line) {
    err.println((terminal ? CLEAR_LINE : "") + "rulestream: " + harmless(line));
  }

  /** Shows the status while long work goes on, if a person is watching. */
  Progress progress(String status) {
    return new Progress(terminal ? this::overwriteLine : null, status);
  }

  private void overwriteLine(String text) {
    err.print(CLEAR_LINE + harmless(text));
    err.flush();
  }

  /** Turns a failed write into a {@link WriteFailure}. */
  private static final class Loud extends FilterOutputStream {
    Loud(OutputStream out) {
      super(out);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
      try {
        out.write(bytes, offset, length);
      } catch (IOException e) {
        throw new WriteFailure(e);
      }
    }
  }
}
