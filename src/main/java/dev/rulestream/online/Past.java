package dev.rulestream.online;

import dev.rulestream.model.Model;
import dev.rulestream.model.Scorer;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the past is worth today. Each era's model is tried on the newest rows: if it does as well as
 * it did in its time, its concept still holds or has come back, and its rows count in full.
 *
 * @param halfLife in labels, or 0 to let it grow with the rows that are trusted
 */
record Past(List<Era> eras, ServedLoss loss, double served, int halfLife) {
  /**
   * @param recency a weight of at most 1 for each row
   * @param start the model to start training from
   */
  @SuppressWarnings("ArrayRecordComponent") // Handed over, never compared.
  record Recall(double[] recency, @Nullable Model start) {}

  private static final int TRIAL_ROWS = 200;

  /** Keeps the ratio of two tiny losses from meaning much. */
  private static final double SLACK = 0.01;

  /** Trust is the ratio of an era's loss then to its loss now, to this power. */
  private static final double STRICTNESS = 4;

  private static final double SERVED_SHARE = 1;
  private static final double LEAST_TRUST = 0.02;

  /** An old model takes over if its loss is under this share of the latest one's. */
  private static final double CLEARLY_LESS = 0.8;

  private static final double HALF_LIFE_SHARE = 0.05;
  private static final double LEAST_HALF_LIFE = 50;

  Recall recall(Row[] rows, @Nullable Scorer latest) {
    long since = eras.isEmpty() ? 0 : eras.get(eras.size() - 1).end();
    int first = rows.length - 1;
    while (first > 0 && rows.length - first < TRIAL_ROWS && rows[first - 1].number() >= since) {
      first--;
    }
    List<Row> trial = Arrays.asList(rows).subList(first, rows.length);
    Scorer best = latest;
    double leastLoss =
        latest == null || eras.isEmpty() ? 0 : meanLoss(latest, trial) * CLEARLY_LESS;
    double[] trust = new double[eras.size() + 1];
    trust[eras.size()] = 1;
    for (int i = 0; i < eras.size(); i++) {
      Era era = eras.get(i);
      double now = meanLoss(era.scorer(), trial);
      trust[i] =
          Math.max(
              LEAST_TRUST,
              StrictMath.pow(
                  Math.min(
                      1, (Math.max(era.loss(), SERVED_SHARE * served) + SLACK) / (now + SLACK)),
                  STRICTNESS));
      if (now < leastLoss) {
        leastLoss = now;
        best = era.scorer();
      }
    }
    return new Recall(recency(rows, trust), best == null ? null : best.model());
  }

  private double meanLoss(Scorer scorer, List<Row> rows) {
    double sum = 0;
    for (Row row : rows) {
      sum += loss.of(scorer.score(row.features()), row.label());
    }
    return sum / rows.size();
  }

  /**
   * Only trusted rows make earlier ones older, so a returning concept finds its rows still young.
   */
  private double[] recency(Row[] rows, double[] trust) {
    double[] weights = new double[rows.length];
    double trusted = 0;
    int era = 0;
    for (int i = 0; i < rows.length; i++) {
      while (era < eras.size() && rows[i].number() >= eras.get(era).end()) {
        era++;
      }
      weights[i] = trust[era];
      trusted += trust[era];
    }
    double half = halfLife > 0 ? halfLife : Math.max(LEAST_HALF_LIFE, trusted * HALF_LIFE_SHARE);
    double age = 0;
    for (int i = rows.length - 1; i >= 0; i--) {
      double own = weights[i];
      weights[i] = own * half / (half + age);
      age += own;
    }
    return weights;
  }
}
