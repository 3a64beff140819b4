package dev.rulestream.bench;

import dev.rulestream.flink.Faults;
import dev.rulestream.flink.SteadyTraffic;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Hurts the service under traffic in each way that we claim to survive. Takes names, or runs all.
 */
public final class FaultBenchmark {
  private interface Fault {
    SteadyTraffic.Audit run(Path folder) throws Exception;
  }

  private FaultBenchmark() {}

  public static void main(String[] args) throws Exception {
    // A failure must end the JVM, which the broker's and Flink's threads would keep alive.
    Thread.currentThread()
        .setUncaughtExceptionHandler(
            (thread, failure) -> {
              failure.printStackTrace();
              System.exit(1);
            });
    Map<String, Fault> faults = new LinkedHashMap<>();
    faults.put(
        "kills", folder -> Faults.killTheProcess(folder, "exactly-once", 20, System.nanoTime()));
    faults.put(
        "at-least-once",
        folder -> Faults.killTheProcess(folder, "at-least-once", 5, System.nanoTime()));
    faults.put("broker", Faults::restartTheBroker);
    faults.put(
        "cluster",
        folder ->
            Faults.killAndRescale(
                folder, Path.of("target", "rulestream-job.jar").toAbsolutePath(), 4, 1));
    System.out.println(
        "| fault | events | lost | duplicated | labels learnt | versions only rise |\n|---|---|---|---|---|---|");
    for (String name : args.length > 0 ? List.of(args) : faults.keySet()) {
      SteadyTraffic.Audit audit =
          faults.get(name).run(Files.createTempDirectory(Path.of("target").toAbsolutePath(), name));
      System.out.printf(
          "| %s | %d | %d | %d | %d | %b |%n",
          name,
          audit.events(),
          audit.lost(),
          audit.duplicated(),
          audit.learnt(),
          audit.versionsRise());
    }
    System.exit(0);
  }
}
