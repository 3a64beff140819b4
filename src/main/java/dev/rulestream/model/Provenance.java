package dev.rulestream.model;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Collections;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;

/**
 * Where a model came from: enough to train it again from the same rows.
 *
 * @param library the version of Rulestream that trained it
 */
public record Provenance(
    String learner, Map<String, String> settings, long seed, int rows, String library) {
  /** The version of Rulestream that is running. */
  public static final String LIBRARY_VERSION = readVersion();

  public Provenance {
    requireNonNull(learner, "learner");
    requireNonNull(library, "library");
    settings = Collections.unmodifiableMap(new TreeMap<>(settings));
  }

  private static String readVersion() {
    try (InputStream in =
        Provenance.class.getResourceAsStream("/dev/rulestream/build.properties")) {
      Properties build = new Properties();
      build.load(requireNonNull(in, "build.properties"));
      return build.getProperty("version", "unknown");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
