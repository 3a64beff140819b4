package dev.rulestream.learn.ruleboost;

import dev.rulestream.data.Snapshot;
import dev.rulestream.model.Evidence;
import dev.rulestream.model.Rule;
import dev.rulestream.model.RuleSum;
import dev.rulestream.model.WeightedRule;
import dev.rulestream.model.Weights;
import dev.rulestream.optim.Budget;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.roaringbitmap.RoaringBitmap;

/** The rules so far with their weights, and the probabilities that they give the training rows. */
final class Ensemble {
  private static final double MAX_STEP = 1.5;
  private static final double INTERCEPT_PENALTY = 0.1;
  private static final double LEAST_PROBABILITY = 1e-30;

  private static final class Member {
    final CoveredRule covered;
    final double[] weights;
    final double penalty;
    double usefulness;

    Member(CoveredRule covered, double[] weights, double penalty) {
      this.covered = covered;
      this.weights = weights;
      this.penalty = penalty;
    }
  }

  private final Snapshot data;
  private final int classes;
  private final double penalty;
  private final double[] probabilities;
  private final Member intercept;
  private final List<Member> members = new ArrayList<>();

  Ensemble(Snapshot data, double penalty, RuleSum start) {
    this.data = data;
    this.classes = data.classCount();
    this.penalty = penalty;
    probabilities = new double[data.rowCount() * classes];
    Arrays.fill(probabilities, 1.0 / classes);
    CoveredRule always =
        new CoveredRule(Rule.ALWAYS, IntStream.range(0, data.rowCount()).toArray());
    intercept = new Member(always, new double[classes], INTERCEPT_PENALTY);
    move(intercept, start.intercept().toArray());
    List<CoveredRule> covered =
        CoveredRule.of(start.rules().stream().map(WeightedRule::rule).toList(), data);
    for (int i = 0; i < covered.size(); i++) {
      if (covered.get(i).rows.length > 0) {
        Member member = new Member(covered.get(i), new double[classes], penalty);
        members.add(member);
        move(member, start.rules().get(i).weights().toArray());
      }
    }
  }

  /** False if a rule with the same rows is already there. */
  boolean add(CoveredRule rule) {
    if (members.stream().anyMatch(member -> Arrays.equals(member.covered.rows, rule.rows))) {
      return false;
    }
    Member member = new Member(rule, new double[classes], penalty);
    members.add(member);
    step(member);
    step(intercept);
    return true;
  }

  /** One Newton step for each rule in turn. */
  void refit(Budget budget) {
    step(intercept);
    for (int i = 0; i < members.size() && !budget.expired(); i++) {
      step(members.get(i));
    }
  }

  void keepMostUseful(int most) {
    while (members.size() > most) {
      Member least =
          Collections.min(members, Comparator.comparingDouble(member -> member.usefulness));
      members.remove(least);
      move(least, Arrays.stream(least.weights).map(weight -> -weight).toArray());
    }
  }

  /** Of one class against the rest; the classes take turns. */
  Residuals residuals(int turn) {
    int k = (turn + data.rowCount() + data.label(data.rowCount() - 1)) % classes;
    Residuals residuals = new Residuals(data.rowCount());
    for (int row = 0; row < data.rowCount(); row++) {
      double p = probabilities[row * classes + k];
      residuals.slopes[row] = data.weight(row) * ((data.label(row) == k ? 1 : 0) - p);
      residuals.curvatures[row] = data.weight(row) * p * (1 - p);
    }
    return residuals;
  }

  RuleSum toSum() {
    return new RuleSum(
        Weights.of(intercept.weights),
        members.stream()
            .sorted(Comparator.comparingDouble(member -> -member.usefulness))
            .map(
                member ->
                    new WeightedRule(
                        member.covered.rule,
                        Weights.of(member.weights),
                        Evidence.of(data, RoaringBitmap.bitmapOf(member.covered.rows))))
            .toList());
  }

  private void step(Member member) {
    double[] step = new double[classes];
    double[] curvature = new double[classes];
    for (int row : member.covered.rows) {
      double weight = data.weight(row);
      step[data.label(row)] += weight;
      for (int k = 0; k < classes; k++) {
        double p = probabilities[row * classes + k];
        step[k] -= weight * p;
        curvature[k] += weight * p * (1 - p);
      }
    }
    member.usefulness = 0;
    for (int k = 0; k < classes; k++) {
      // Twice the diagonal bounds the softmax's curvature, so all classes can move at once.
      double newton =
          (step[k] - member.penalty * member.weights[k]) / (2 * curvature[k] + member.penalty);
      step[k] = Math.max(-MAX_STEP, Math.min(MAX_STEP, newton));
      double weight = member.weights[k] + step[k];
      member.usefulness += weight * weight * (curvature[k] + member.penalty);
    }
    move(member, step);
  }

  private void move(Member member, double[] step) {
    double[] factors = new double[classes];
    for (int k = 0; k < classes; k++) {
      member.weights[k] += step[k];
      factors[k] = Math.exp(Math.max(-50, Math.min(50, step[k])));
    }
    for (int row : member.covered.rows) {
      int start = row * classes;
      double sum = 0;
      for (int k = 0; k < classes; k++) {
        probabilities[start + k] = probabilities[start + k] * factors[k] + LEAST_PROBABILITY;
        sum += probabilities[start + k];
      }
      for (int k = 0; k < classes; k++) {
        probabilities[start + k] /= sum;
      }
    }
  }
}
