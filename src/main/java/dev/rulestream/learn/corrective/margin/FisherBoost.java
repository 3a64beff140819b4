package dev.rulestream.learn.corrective.margin;

import com.google.auto.service.AutoService;
import dev.rulestream.learn.Fit;
import dev.rulestream.learn.Learner;
import dev.rulestream.learn.LearnerInfo;
import dev.rulestream.learn.Training;

/**
 * FisherBoost (Shen, Wang, Paisitkriangkrai and van den Hengel, 2012): Fisher's discriminant as a
 * boosting objective. Over the simplex it minimises ½·ρᵀQρ − θ·eᵀρ, the variance of the score
 * within the classes less θ times the gap between their means. The row weights u = θ·e − Q·ρ may be
 * negative, and boosting ends when no edge is more than ε above those of the held columns.
 *
 * <p>The paper solves each master by exponentiated gradient. We reach the same optimum by an
 * active-set method, which gives unused columns a weight of exactly zero.
 */
@AutoService(Learner.class)
public final class FisherBoost implements Learner {
  static final Discriminant PROGRAM = new Discriminant(1, 0);

  @Override
  public LearnerInfo info() {
    return LearnerInfo.classifier(
        "fisherboost",
        "Boosts Fisher's discriminant; for screening rare events, alone or as a cascade.",
        Discriminant.PAPER,
        PROGRAM.settings());
  }

  @Override
  public Fit fit(Training training) {
    return PROGRAM.fit(training);
  }
}
