package dev.rulestream.online;

import dev.rulestream.settings.Settings;
import org.jspecify.annotations.Nullable;

/** When one learner's next refresh is due. */
final class Schedule {
  /** Fewer labels than this are not worth a refresh, unless they have waited. */
  private static final int LEAST_GAP = 10;

  /** Early on, a refresh comes each time the labels have grown by one part in so many. */
  private static final int EARLY_GROWTH = 8;

  private static final long NEVER = Long.MIN_VALUE;

  /** How things stood when a refresh began. */
  record Start(long labels, long changes, long time) {}

  private final int every;
  private final long maxWait;
  private final boolean onDrift;
  private Start last = new Start(0, 0, NEVER);

  /** The count of labels at which drift asks for a refresh, if that is past the last one. */
  private long driftDue;

  Schedule(Settings settings) {
    every = settings.get(OnlineSettings.REFRESH_EVERY);
    maxWait = settings.get(OnlineSettings.REFRESH_MAX_WAIT).toMillis();
    onDrift = settings.get(OnlineSettings.REFRESH_ON_DRIFT);
  }

  void drifted(long labels) {
    driftDue = Math.max(driftDue, labels);
  }

  Refresh.@Nullable Trigger due(Window window, long now) {
    long fresh = window.labelCount() - last.labels();
    if (window.size() == 0) {
      return null;
    } else if (last.time() == NEVER) {
      return Refresh.Trigger.FIRST;
    } else if (fresh >= Math.min(every, Math.max(LEAST_GAP, last.labels() / EARLY_GROWTH))) {
      return Refresh.Trigger.COUNT;
    } else if (onDrift && driftDue > last.labels() && fresh >= LEAST_GAP) {
      return Refresh.Trigger.DRIFT;
    }
    return window.changeCount() > last.changes() && now - last.time() >= maxWait
        ? Refresh.Trigger.TIME
        : null;
  }

  /** Counts from a refresh only once it has ended, so one that a restart lost is due again. */
  void ended(Start start) {
    last = start;
  }

  void write(StateWriter out) {
    out.whole(last.labels());
    out.whole(last.changes());
    out.whole(last.time());
    out.whole(driftDue);
  }

  void read(StateReader in) {
    last = new Start(in.whole(), in.whole(), in.whole());
    driftDue = in.whole();
  }
}
