package dev.rulestream.learn.corrective.voters;

import dev.rulestream.data.Snapshot;
import dev.rulestream.model.Weights;
import dev.rulestream.optim.Budget;
import dev.rulestream.search.WeakLearner;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Finds the voters of the highest edge. */
@FunctionalInterface
public interface VoterSearch {
  /** A search may end as soon as it has a voter whose edge is over {@code enough}. */
  Result search(double[][] pull, double enough, Budget budget);

  /** A voter and its edge. */
  record Found(Voter voter, double edge) {}

  /** At least one voter, best first; {@code exact} if no voter has a higher edge than the first. */
  record Result(List<Found> found, boolean exact) {
    public Result {
      found = found.stream().sorted(Comparator.comparingDouble(Found::edge).reversed()).toList();
    }

    public double bestEdge() {
      return found.get(0).edge();
    }

    /** The first is always among them, so that a master cut short gets another round. */
    public List<Voter> above(double bar) {
      return IntStream.range(0, found.size())
          .filter(i -> i == 0 || found.get(i).edge() > bar)
          .mapToObj(i -> found.get(i).voter())
          .toList();
    }
  }

  /** The best few hypotheses along each of some vectors of outputs, each as a voter of its own. */
  static VoterSearch alongEach(
      List<Weights> directions, int count, WeakLearner weakLearner, Snapshot data) {
    return (pull, enough, budget) -> {
      List<Found> found = new ArrayList<>();
      boolean exact = true;
      for (Weights direction : directions) {
        WeakLearner.Result result =
            weakLearner.search(data, along(direction, pull), count, any -> false, budget);
        for (WeakLearner.Found each : result.found()) {
          found.add(new Found(Voter.of(each.hypothesis(), direction), each.edge()));
        }
        exact &= result.exact();
      }
      return new Result(found, exact);
    };
  }

  /** One voter that joins the best hypothesis along each direction. Their edges add up. */
  static VoterSearch alongAll(List<Weights> directions, WeakLearner weakLearner, Snapshot data) {
    VoterSearch parts = alongEach(directions, 1, weakLearner, data);
    return (pull, enough, budget) -> {
      Result each = parts.search(pull, enough, budget);
      Voter joined = Voter.joining(each.found().stream().map(Found::voter).toList());
      double edge = each.found().stream().mapToDouble(Found::edge).sum();
      return new Result(List.of(new Found(joined, edge)), each.exact());
    };
  }

  /** The signed row weights under which a hypothesis has the edge of its voter in a direction. */
  static double[] along(Weights direction, double[][] pull) {
    double[] signed = new double[pull[0].length];
    for (int output = 0; output < pull.length; output++) {
      double factor = direction.get(output);
      if (factor != 0) {
        for (int row = 0; row < signed.length; row++) {
          signed[row] += factor * pull[output][row];
        }
      }
    }
    return signed;
  }
}
