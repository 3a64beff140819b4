package dev.rulestream;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Path;

/** The public data sets. A test that asks for one is skipped unless their folder was given. */
public final class SharedData {
  private SharedData() {}

  /** A file such as {@code tables/wine.csv.gz}. */
  public static Path file(String name) {
    String folder = System.getProperty("rulestream.data", "");
    assumeTrue(!folder.isBlank(), "needs -Drulestream.data=FOLDER");
    return Path.of(folder, name);
  }
}
