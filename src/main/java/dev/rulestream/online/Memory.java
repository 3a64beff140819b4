package dev.rulestream.online;

import dev.rulestream.data.Task;
import dev.rulestream.model.Prediction;
import dev.rulestream.model.Scorer;
import dev.rulestream.settings.Settings;
import java.util.ArrayList;
import java.util.List;

/** Watches one learner's served loss, and cuts the past into eras where the loss rose. */
final class Memory {
  private static final double FALSE_ALARMS = 0.002;
  private static final int MOST_ERAS = 6;

  /** An alarm sooner than this after a change is taken for more of the same change. */
  private static final int LEAST_ERA = 200;

  /** Regression errors are measured against their mean over about so many labels. */
  private static final int SCALE_MEMORY = 5_000;

  private final boolean watching;
  private final int halfLife;
  private final Adwin detector = new Adwin(FALSE_ALARMS);
  private final List<Era> eras = new ArrayList<>();
  private long errors;
  private double meanError;

  Memory(Settings settings) {
    watching = settings.get(OnlineSettings.REFRESH_ON_DRIFT);
    halfLife = settings.get(OnlineSettings.WINDOW_HALF_LIFE);
  }

  /** Returns whether this answer raised an alarm. */
  boolean observe(Row row, Prediction answer, Scorer serving) {
    if (!watching) {
      return false;
    }
    Task task = serving.model().task();
    if (task == Task.REGRESSION) {
      errors = Math.min(errors + 1, SCALE_MEMORY);
      meanError += (ServedLoss.error(answer, row.label()) - meanError) / errors;
    }
    Adwin.Change change = detector.add(loss(task).of(answer, row.label()));
    if (change == null || change.after() < change.before()) {
      return false;
    }
    long start = row.number() + 1 - change.age();
    if (start - presentSince() >= LEAST_ERA) {
      eras.add(new Era(start, serving, change.before()));
      if (eras.size() > MOST_ERAS) {
        eras.remove(0);
      }
    }
    return true;
  }

  /** The number of the first row since the last change. */
  long presentSince() {
    return eras.isEmpty() ? 0 : eras.get(eras.size() - 1).end();
  }

  /** A copy of what a refresh needs to know about the past. */
  Past past(Task task) {
    return new Past(List.copyOf(eras), loss(task), detector.mean(), halfLife);
  }

  void write(StateWriter out) {
    detector.write(out);
    out.list(eras, era -> era.write(out));
    out.whole(errors);
    out.number(meanError);
  }

  void read(StateReader in) {
    detector.read(in);
    eras.addAll(in.list(() -> Era.read(in)));
    errors = in.whole();
    meanError = in.number();
  }

  private ServedLoss loss(Task task) {
    return new ServedLoss(task, 2 * meanError);
  }
}
