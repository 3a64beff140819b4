package dev.rulestream.learn.corrective.margin;

import com.google.auto.service.AutoService;
import dev.rulestream.learn.Fit;
import dev.rulestream.learn.Learner;
import dev.rulestream.learn.LearnerInfo;
import dev.rulestream.learn.Training;

/**
 * LACBoost (Shen, Wang, Paisitkriangkrai and van den Hengel, 2012): {@link FisherBoost} with the
 * variance of the positives alone. This linear asymmetric classifier has the best worst-case
 * detection rate at 50% false positives.
 *
 * <p>It overfits once that variance can be driven to zero, so the paper's ridge Q + δ̃·I is on by
 * default.
 */
@AutoService(Learner.class)
public final class LacBoost implements Learner {
  private static final Discriminant PROGRAM = new Discriminant(0, 0.5);

  @Override
  public LearnerInfo info() {
    return LearnerInfo.classifier(
        "lacboost",
        "Keeps nearly all positives while it rejects half the negatives, alone or as a cascade.",
        Discriminant.PAPER,
        PROGRAM.settings());
  }

  @Override
  public Fit fit(Training training) {
    return PROGRAM.fit(training);
  }
}
