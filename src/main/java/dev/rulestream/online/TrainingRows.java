package dev.rulestream.online;

import dev.rulestream.data.Snapshot;
import dev.rulestream.data.Task;
import dev.rulestream.model.Model;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The window as it stood when a refresh began, ready to be weighted on the training thread. */
final class TrainingRows {
  private static final int HALF_LIFE = 100;

  private final Task task;
  private final Row[] rows;
  private final Map<String, Double> classFactors;
  private final long labelCount;
  private final int halfLife;

  TrainingRows(Task task, Window window, int halfLife) {
    this.task = task;
    this.rows = window.rows();
    this.classFactors = window.classFactors();
    this.labelCount = window.labelCount();
    this.halfLife = halfLife == 0 ? HALF_LIFE : halfLife;
  }

  /** Weights sum to the geometric mean of their raw sum and what the rows would weigh unfaded. */
  Snapshot snapshot() {
    double[] recency =
        Arrays.stream(rows)
            .mapToDouble(row -> 1 / (1 + (labelCount - 1.0 - row.number()) / halfLife))
            .toArray();
    double scale = Math.sqrt(rows.length / Arrays.stream(recency).sum());
    return Snapshot.of(
        task,
        IntStream.range(0, rows.length)
            .mapToObj(
                i ->
                    rows[i].toEvent(
                        rows[i].weight()
                            * recency[i]
                            * scale
                            * classFactors.getOrDefault(rows[i].label(), 1.0)))
            .toList());
  }

  /** For a live learner, which follows a window of one class but must not forget the others. */
  Snapshot snapshotKeeping(@Nullable Model previous) {
    Snapshot data = snapshot();
    if (previous == null
        || data.classCount() != 1
        || !previous.classes().containsAll(data.classes())) {
      return data;
    }
    int only = previous.classes().indexOf(data.classes().get(0));
    return data.withLabels(previous.classes(), row -> only);
  }
}
