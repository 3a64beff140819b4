package dev.rulestream.monitor;

import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** What only the job knows. Both methods are called from request threads. */
public interface ServiceStatus {
  /** For a monitor with no job beside it, which is healthy as long as it reads the topics. */
  ServiceStatus STANDALONE = of(() -> true, Map::of);

  /** Whether events are being scored right now. */
  boolean scoring();

  /** The job's tallies by name, each exported as {@code rulestream_job_<name>_total}. */
  Map<String, Long> counters();

  static ServiceStatus of(BooleanSupplier scoring, Supplier<Map<String, Long>> counters) {
    return new ServiceStatus() {
      @Override
      public boolean scoring() {
        return scoring.getAsBoolean();
      }

      @Override
      public Map<String, Long> counters() {
        return counters.get();
      }
    };
  }
}
