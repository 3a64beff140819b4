package dev.rulestream.learn.stagewise.ranking;

import dev.rulestream.optim.Budget;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * ExactBoost's problem 8 on one axis: the cut ξ and the values a and b in [−1, 1] that make L(S +
 * a·[x ≤ ξ] + b·[x > ξ] − (1 + |b − a|/2)·θ·y) least.
 */
final class StumpProblem {
  /** A stump, and its loss on the rows that it was found on. */
  record Stump(Axis axis, int cut, double a, double b, double loss) {}

  /** The numbers from {@code low} to {@code high}. */
  record Interval(double low, double high) {
    static Interval at(double value) {
      return new Interval(value, value);
    }

    List<Interval> halves() {
      double middle = (low + high) / 2;
      return List.of(new Interval(low, middle), new Interval(middle, high));
    }
  }

  /** The whole numbers from {@code first} to {@code last}. */
  record Span(int first, int last) {
    int middle() {
      return (first + last) / 2;
    }

    List<Span> halves() {
      return first == last
          ? List.of(this)
          : List.of(new Span(first, middle()), new Span(middle() + 1, last));
    }
  }

  private record Region(Span cuts, Interval a, Interval b) {}

  /** Some cuts, and some of the candidates for b − a. */
  private record Branch(Span cuts, Span gaps, double bound) {}

  private static final int MOST_BRANCHES = 10_000;
  private static final double ROUNDING = 1e-12;

  private final Axis axis;
  private final RankedRows positives;
  private final RankedRows negatives;
  private final int[] positiveLevels;
  private final int[] negativeLevels;
  private final RankLoss loss;
  private final double theta;

  StumpProblem(Axis axis, RankedRows positives, RankedRows negatives, RankLoss loss, double theta) {
    this.axis = axis;
    this.positives = positives;
    this.negatives = negatives;
    this.positiveLevels = axis.levels(positives);
    this.negativeLevels = axis.levels(negatives);
    this.loss = loss;
    this.theta = theta;
  }

  Stump at(int cut, double a, double b) {
    return new Stump(axis, cut, a, b, bound(new Span(cut, cut), Interval.at(a), Interval.at(b)));
  }

  /** Gives each positive the highest score that the box allows, and each negative the lowest. */
  double bound(Span cuts, Interval a, Interval b) {
    double leastGap = Math.max(0, Math.max(b.low() - a.high(), a.low() - b.high()));
    double margin = (1 + leastGap / 2) * theta;
    return loss.of(
        positives.plusStump(
            positiveLevels,
            b.high() >= a.high() ? cuts.first() : cuts.last(),
            a.high() - margin,
            b.high() - margin),
        negatives.plusStump(
            negativeLevels, b.low() <= a.low() ? cuts.first() : cuts.last(), a.low(), b.low()));
  }

  /**
   * Algorithm 2: halves the box {@code bits} times toward the least bound, then tries its corners.
   */
  Stump bisect(int bits, SplittableRandom random) {
    Region box = new Region(new Span(0, axis.lastCut), new Interval(-1, 1), new Interval(-1, 1));
    for (int bit = 0; bit < bits; bit++) {
      box = bestPart(box, random);
    }
    List<Stump> corners = new ArrayList<>();
    for (int cut : IntStream.of(box.cuts().first(), box.cuts().last()).distinct().toArray()) {
      for (double a : new double[] {box.a().low(), box.a().high()}) {
        corners.add(at(cut, a, box.b().low()));
        corners.add(at(cut, a, box.b().high()));
      }
    }
    return Collections.min(corners, Comparator.comparingDouble(Stump::loss));
  }

  /** Wide boxes often tie, and then each is as likely. */
  private Region bestPart(Region box, SplittableRandom random) {
    Region best = box;
    double least = Double.POSITIVE_INFINITY;
    for (Span cuts : box.cuts().halves()) {
      for (Interval a : box.a().halves()) {
        for (Interval b : box.b().halves()) {
          double bound = bound(cuts, a, b) + ROUNDING * random.nextDouble();
          if (bound < least) {
            least = bound;
            best = new Region(cuts, a, b);
          }
        }
      }
    }
    return best;
  }

  /**
   * Branch and bound over the cuts and the given values of b − a, on which alone the loss depends.
   * Exact with {@link #gaps}, unless it meets its cap or the budget.
   */
  Stump branchAndBound(double[] gaps, Budget budget) {
    Stump best = at(0, 0, 0);
    Queue<Branch> open = new PriorityQueue<>(Comparator.comparingDouble(Branch::bound));
    open.add(new Branch(new Span(0, axis.lastCut), new Span(0, gaps.length - 1), 0));
    for (int taken = 0; taken < MOST_BRANCHES && !open.isEmpty() && !budget.expired(); taken++) {
      Branch branch = open.remove();
      if (branch.bound() >= best.loss() - ROUNDING) {
        break;
      }
      double gap = gaps[branch.gaps().middle()];
      Stump middle = at(branch.cuts().middle(), -gap / 2, gap / 2);
      best = middle.loss() < best.loss() ? middle : best;
      for (Span cuts : branch.cuts().halves()) {
        for (Span part : branch.gaps().halves()) {
          double low = gaps[part.first()] / 2;
          double high = gaps[part.last()] / 2;
          open.add(
              new Branch(
                  cuts, part, bound(cuts, new Interval(-high, -low), new Interval(low, high))));
        }
      }
    }
    return best;
  }

  /** One value of b − a between each two at which a positive can pass a negative, ascending. */
  static double[] gaps(RankedRows positives, RankedRows negatives, double theta) {
    DoubleStream.Builder crossings = DoubleStream.builder().add(0).add(2);
    for (double positive : positives.scores) {
      for (double negative : negatives.scores) {
        // The stump moves the lead by |b − a| times -1, 0 or 1, and the margin takes θ/2 of that.
        for (int side = -1; side <= 1; side++) {
          crossings.add((positive - negative - theta) / (theta / 2 - side));
        }
      }
    }
    double[] sizes = crossings.build().filter(size -> size >= 0 && size <= 2).sorted().toArray();
    return IntStream.range(1, sizes.length)
        .filter(i -> sizes[i] - sizes[i - 1] > ROUNDING)
        .mapToDouble(i -> (sizes[i - 1] + sizes[i]) / 2)
        .flatMap(size -> DoubleStream.of(-size, size))
        .sorted()
        .toArray();
  }
}
