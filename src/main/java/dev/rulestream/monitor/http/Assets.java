package dev.rulestream.monitor.http;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The dashboard's files, from the class path. */
final class Assets {
  private static final String OWN = "/dev/rulestream/monitor/";
  private static final Pattern NAME =
      Pattern.compile("[A-Za-z][A-Za-z.-]*\\.(html|css|js|svg|json)");
  private static final Map<String, String> TYPES =
      Map.ofEntries(
          Map.entry("html", "text/html; charset=utf-8"),
          Map.entry("css", "text/css; charset=utf-8"),
          Map.entry("js", "text/javascript; charset=utf-8"),
          Map.entry("svg", "image/svg+xml"),
          Map.entry("json", Reply.JSON_TYPE));

  private Assets() {}

  static Reply named(String name) throws IOException {
    Matcher file = NAME.matcher(name);
    try (InputStream content =
        file.matches() ? Assets.class.getResourceAsStream(folderOf(name) + name) : null) {
      if (content == null) {
        throw new Refusal(404, "there is no such file");
      }
      return new Reply(200, requireNonNull(TYPES.get(file.group(1))), content.readAllBytes());
    }
  }

  /** A WebJar's path holds its version, which the jar itself tells. */
  private static String folderOf(String name) throws IOException {
    if (!name.startsWith("uPlot.")) {
      return OWN;
    }
    try (InputStream description =
        Assets.class.getResourceAsStream("/META-INF/maven/org.webjars.npm/uplot/pom.properties")) {
      Properties jar = new Properties();
      jar.load(requireNonNull(description, "uPlot's WebJar"));
      return "/META-INF/resources/webjars/uplot/" + jar.getProperty("version") + "/dist/";
    }
  }
}
