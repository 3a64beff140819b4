package dev.rulestream.learn.corrective.voters;

import dev.rulestream.data.Snapshot;
import dev.rulestream.model.Condition;
import dev.rulestream.model.RuleSum;
import dev.rulestream.model.WeightedRule;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.roaringbitmap.RoaringBitmap;

/**
 * The voters that a master holds, with their weights. Scores and pulls are indexed by output, then
 * row. A pull is the dual solution as pricing sees it: a voter's edge is its inner product with it.
 */
public final class VoterPool {
  /** What one rule of a voter adds to one output. */
  private record Term(RuleRows rows, int output, double amount) {}

  private record Held(RuleSum sum, List<Term> terms) {}

  private final Snapshot data;
  private final int outputs;
  private final Map<Condition, RoaringBitmap> conditionCovers = new HashMap<>();
  private final Map<RuleSum, Integer> numbers = new HashMap<>();
  private List<Held> held = new ArrayList<>();
  private double[] weights = {};

  public VoterPool(Snapshot data, int outputs) {
    this.data = data;
    this.outputs = outputs;
  }

  public int size() {
    return held.size();
  }

  public double[] weights() {
    return weights.clone();
  }

  public void setWeights(double[] newWeights) {
    weights = newWeights.clone();
  }

  /** Appends a voter unless it is held already, and returns its number. */
  public int add(Voter voter) {
    Integer known = numbers.putIfAbsent(voter.sum(), size());
    if (known != null) {
      return known;
    }
    held.add(new Held(voter.sum(), terms(voter.sum())));
    weights = Arrays.copyOf(weights, size());
    weights[size() - 1] = voter.weight();
    return size() - 1;
  }

  /** Drops the other voters, and returns the old number of each one that is left. */
  public int[] retain(IntPredicate wanted) {
    int[] kept = IntStream.range(0, size()).filter(wanted).toArray();
    held = Arrays.stream(kept).mapToObj(held::get).collect(Collectors.toCollection(ArrayList::new));
    weights = Arrays.stream(kept).mapToDouble(voter -> weights[voter]).toArray();
    if (kept.length < numbers.size()) {
      numbers.clear();
      held.forEach(voter -> numbers.put(voter.sum(), numbers.size()));
    }
    return kept;
  }

  public void dropUnused() {
    retain(voter -> weights[voter] > 0);
  }

  public double[][] zeros() {
    return new double[outputs][data.rowCount()];
  }

  public double[][] scores(double[] voterWeights) {
    double[][] scores = zeros();
    double[] onAll = new double[outputs];
    for (int voter = 0; voter < voterWeights.length; voter++) {
      double weight = voterWeights[voter];
      if (weight != 0) {
        held.get(voter).sum().intercept().times(weight).addTo(onAll);
        for (Term term : held.get(voter).terms()) {
          onAll[term.output()] += term.rows().add(weight * term.amount(), scores[term.output()]);
        }
      }
    }
    for (int output = 0; output < outputs; output++) {
      Vectors.addOnAll(onAll[output], scores[output]);
    }
    return scores;
  }

  /** The outputs of one voter at weight 1. */
  public double[][] scoresOf(int voter) {
    double[] alone = new double[voter + 1];
    alone[voter] = 1;
    return scores(alone);
  }

  public double[] edges(double[][] pull) {
    return edgesFrom(0, pull);
  }

  /** The edges of the voters from a position on. */
  public double[] edgesFrom(int first, double[][] pull) {
    double[] totals = Arrays.stream(pull).mapToDouble(Vectors::total).toArray();
    double[] edges = new double[size() - first];
    Arrays.setAll(edges, i -> edge(held.get(first + i), pull, totals));
    return edges;
  }

  public RuleSum toSum() {
    RuleSum.Builder sum = RuleSum.builder(outputs);
    for (int voter = 0; voter < size(); voter++) {
      double weight = weights[voter];
      sum.addAll(held.get(voter).sum(), amounts -> amounts.times(weight));
    }
    return sum.build();
  }

  private double edge(Held voter, double[][] pull, double[] totals) {
    double edge = 0;
    for (int output = 0; output < outputs; output++) {
      edge += voter.sum().intercept().get(output) * totals[output];
    }
    for (Term term : voter.terms()) {
      edge += term.amount() * term.rows().sum(pull[term.output()], totals[term.output()]);
    }
    return edge;
  }

  private List<Term> terms(RuleSum sum) {
    List<Term> terms = new ArrayList<>();
    for (WeightedRule rule : sum.rules()) {
      RuleRows rows = new RuleRows(rule.rule().cover(data, conditionCovers), data.rowCount());
      for (int output = 0; output < outputs; output++) {
        if (rule.weights().get(output) != 0) {
          terms.add(new Term(rows, output, rule.weights().get(output)));
        }
      }
    }
    return terms;
  }
}
