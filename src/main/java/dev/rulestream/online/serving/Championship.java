package dev.rulestream.online.serving;

import dev.rulestream.model.Prediction;
import dev.rulestream.model.log.ModelRecord;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Which learner serves. All are judged on the same labels, before any has learnt from them. */
final class Championship {
  /** All that a championship remembers, as plain data. */
  record State(List<String> names, String lossName, String champion, Contest.State contest) {}

  private static final int BLOCKS_BETWEEN_STANDINGS = 5;

  private final List<String> names;
  private final Contest contest;
  private final @Nullable String key;
  private int champion;
  private long blocksClosed;

  Championship(Plan plan, @Nullable String key) {
    this.names = plan.names();
    this.contest = plan.contest(names);
    this.key = key;
  }

  int champion() {
    return champion;
  }

  String name(int learner) {
    return names.get(learner);
  }

  /** Judges one label. Returns a promotion, now and then the standings, and mostly nothing. */
  ModelRecord.@Nullable Verdict judge(
      IntFunction<@Nullable Prediction> predictions, String label, double weight, long now) {
    if (names.size() == 1 || !contest.record(predictions, label, weight)) {
      return null;
    }
    Contest.Win win = contest.winnerOver(champion);
    if (win != null) {
      String reason = contest.explain(win, champion);
      crown(win.winner());
      return contest.verdict(
          now, key, ModelRecord.Outcome.PROMOTED, name(champion), reason, win.standings());
    }
    if (key != null || ++blocksClosed % BLOCKS_BETWEEN_STANDINGS != 0) {
      return null;
    }
    return contest.verdict(
        now,
        null,
        ModelRecord.Outcome.KEPT,
        name(champion),
        "no challenger leads by more than noise and the margin",
        contest.standings(champion, Contest.LONGEST_SPAN));
  }

  void crown(int learner) {
    champion = learner;
    contest.reset();
  }

  State state() {
    return new State(names, contest.lossName(), name(champion), contest.state());
  }

  /** The champion stays if it is still among the learners; the evidence, if nothing changed. */
  void restore(State saved) {
    champion = Math.max(0, names.indexOf(saved.champion()));
    if (saved.names().equals(names) && saved.lossName().equals(contest.lossName())) {
      contest.restore(saved.contest());
    }
  }
}
