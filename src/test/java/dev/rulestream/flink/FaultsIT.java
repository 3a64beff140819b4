package dev.rulestream.flink;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The short form of the fault benchmark. */
class FaultsIT {
  @TempDir Path folder;

  private static void assertExact(SteadyTraffic.Audit audit) {
    assertThat(audit.events()).isPositive();
    assertThat(audit)
        .isEqualTo(new SteadyTraffic.Audit(audit.events(), 0, 0, audit.events(), true));
  }

  @Test
  void killingTheProcessLosesAndRepeatsNothing() throws Exception {
    assertExact(Faults.killTheProcess(folder, "exactly-once", 2, 1));
  }

  @Test
  void theJobJarRunsOnAStockClusterThroughAKilledTaskManagerAndARescale() throws Exception {
    assertExact(
        Faults.killAndRescale(folder, Path.of("target", "rulestream-job.jar").toAbsolutePath(), 1));
  }
}
