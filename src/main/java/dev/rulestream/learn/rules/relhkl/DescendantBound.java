package dev.rulestream.learn.rules.relhkl;

import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * The left side of the sufficiency condition (13): how much all the supersets of a conjunction
 * could gain together. Their sum factorises over propositions, so none is enumerated.
 */
final class DescendantBound {
  private final Lattice lattice;
  private final double[] duals;
  private final BitSet support = new BitSet();

  /** Each row's propositions, as bits. */
  private final long[][] holding;

  /** κ^n for each number n of propositions, where κ = 1 + 1 / (1 + a)². */
  private final double[] growth;

  /** The duals are α_i y_i. */
  DescendantBound(Lattice lattice, double[] duals) {
    this.lattice = lattice;
    this.duals = duals;
    IntStream.range(0, duals.length).filter(row -> duals[row] != 0).forEach(support::set);
    int count = lattice.propositions().size();
    holding = new long[duals.length][(count + Long.SIZE - 1) / Long.SIZE];
    IntStream.range(0, count)
        .forEach(
            p ->
                lattice
                    .propositions()
                    .get(p)
                    .cover()
                    .forEach((int row) -> holding[row][p / Long.SIZE] |= 1L << p));
    double kappa = 1 + Math.pow(1 + lattice.depthBase(), -2);
    growth = IntStream.rangeClosed(0, count).mapToDouble(n -> Math.pow(kappa, n)).toArray();
  }

  /** Infinite or NaN if thousands of propositions make the sum overflow. */
  double of(Lattice.Node node) {
    int[] rows = supportVectors(node).stream().toArray();
    double sum = 0;
    for (int i = 0; i < rows.length; i++) {
      for (int j = 0; j <= i; j++) {
        sum +=
            (i == j ? 1 : 2)
                * duals[rows[i]]
                * duals[rows[j]]
                * growth[shared(rows[i], rows[j]) - node.propositions().size()];
      }
    }
    return sum / Math.pow(lattice.depthWeight(node), 2);
  }

  /** The part of the bound that the conjunction has by itself. */
  double ownPart(Lattice.Node node) {
    double edge = 0;
    BitSet rows = supportVectors(node);
    for (int row = rows.nextSetBit(0); row >= 0; row = rows.nextSetBit(row + 1)) {
      edge += duals[row];
    }
    return Math.pow(edge / lattice.depthWeight(node), 2);
  }

  private int shared(int first, int second) {
    int count = 0;
    for (int word = 0; word < holding[first].length; word++) {
      count += Long.bitCount(holding[first][word] & holding[second][word]);
    }
    return count;
  }

  private BitSet supportVectors(Lattice.Node node) {
    BitSet rows = (BitSet) support.clone();
    rows.and(node.cover());
    return rows;
  }
}
