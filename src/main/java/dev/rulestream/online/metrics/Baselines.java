package dev.rulestream.online.metrics;

import dev.rulestream.data.Targets;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Two classifiers that ignore the features: one says the commonest label so far, the other the
 * latest. For a fair match, {@link #test} an event when the model scores it, and {@link #learn} its
 * label when the model does. Before their first label both are wrong, as a model is.
 */
public final class Baselines {
  private final Map<String, Long> counts = new HashMap<>();
  private @Nullable String commonest;
  private @Nullable String latest;
  private long tested;
  private long majorityRight;
  private long noChangeRight;

  public void test(String actual) {
    tested++;
    majorityRight += actual.equals(commonest) ? 1 : 0;
    noChangeRight += actual.equals(latest) ? 1 : 0;
  }

  public void learn(String label) {
    latest = label;
    if (counts.size() < Targets.MAX_CLASSES || counts.containsKey(label)) {
      long count = counts.merge(label, 1L, Long::sum);
      if (commonest == null || count > counts.getOrDefault(commonest, 0L)) {
        commonest = label;
      }
    }
  }

  /** Drops the labels learnt and keeps the score, as between the folds of a cross-validation. */
  public void forget() {
    counts.clear();
    commonest = null;
    latest = null;
  }

  public double majorityAccuracy() {
    return (double) majorityRight / tested;
  }

  /** {@link Confusion#gainOver} this is the temporal kappa. */
  public double noChangeAccuracy() {
    return (double) noChangeRight / tested;
  }
}
