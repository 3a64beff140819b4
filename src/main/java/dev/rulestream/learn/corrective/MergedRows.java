package dev.rulestream.learn.corrective;

import dev.rulestream.data.Snapshot;
import dev.rulestream.data.Task;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The ±1 matrix H of some columns, in which rows that agree on the label and on every column are
 * one group. Eight columns share a byte, so a product with H costs one table look-up for all eight.
 */
public final class MergedRows {
  private static final int PATTERNS = 1 << Byte.SIZE;

  private final Snapshot data;
  private final int columns;
  private final int[] groupOf;
  private final int[] someRow;
  private final double[] shares;

  /** For each block of eight columns and each group, the columns that are +1. */
  private final byte[][] blocks;

  MergedRows(Snapshot data, List<BitSet> covers) {
    this.data = data;
    columns = covers.size();
    groupOf = new int[data.rowCount()];
    long[][] words = covers.stream().map(this::words).toArray(long[][]::new);
    int count = groupByLabel();
    for (int column = 0; column < columns && count < groupOf.length; column++) {
      count = split(count, words[column]);
    }
    someRow = new int[count];
    shares = new double[count];
    for (int row = 0; row < groupOf.length; row++) {
      someRow[groupOf[row]] = row;
      shares[groupOf[row]] += data.weight(row) / data.totalWeight();
    }
    blocks = new byte[(columns + Byte.SIZE - 1) / Byte.SIZE][count];
    for (int column = 0; column < columns; column++) {
      byte[] block = blocks[column / Byte.SIZE];
      for (int group = 0; group < count; group++) {
        block[group] |= (byte) (bit(words[column], someRow[group]) << (column % Byte.SIZE));
      }
    }
  }

  /** How many groups there are. */
  public int count() {
    return someRow.length;
  }

  int groupOf(int row) {
    return groupOf[row];
  }

  /** One of a group's rows, which stands for all. */
  public int row(int group) {
    return someRow[group];
  }

  /** A group's share of all row weight. */
  public double share(int group) {
    return shares[group];
  }

  /** A group's class as +1 or -1. */
  public int sign(int group) {
    return data.sign(someRow[group]);
  }

  /** +1 or -1. */
  int value(int group, int column) {
    return 2 * ((blocks[column / Byte.SIZE][group] >> (column % Byte.SIZE)) & 1) - 1;
  }

  /** H·w: each group's score under the column weights. */
  public double[] scores(double[] columnWeights) {
    double[] scores = new double[count()];
    double[] table = new double[PATTERNS];
    for (int block = 0; block < blocks.length; block++) {
      table[0] = 0;
      for (int bit = 0; bit < width(block); bit++) {
        double weight = columnWeights[block * Byte.SIZE + bit];
        for (int lower = 0; lower < 1 << bit; lower++) {
          table[lower | (1 << bit)] = table[lower] + weight;
          table[lower] -= weight;
        }
      }
      byte[] patterns = blocks[block];
      for (int group = 0; group < scores.length; group++) {
        scores[group] += table[Byte.toUnsignedInt(patterns[group])];
      }
    }
    return scores;
  }

  /** Each group's score times its sign. */
  public double[] margins(double[] columnWeights) {
    return signed(scores(columnWeights));
  }

  /** Each group's value times its sign. */
  public double[] signed(double[] values) {
    double[] signed = new double[values.length];
    Arrays.setAll(signed, group -> sign(group) * values[group]);
    return signed;
  }

  /** Hᵀ·u: each column's edge under signed group weights. */
  double[] edges(double[] signedWeights) {
    double[] edges = new double[columns];
    double[] table = new double[PATTERNS];
    for (int block = 0; block < blocks.length; block++) {
      writeEdges(block, blocks[block], signedWeights, table, edges);
    }
    return edges;
  }

  /** Hᵀ·diag(c)·H. Groups whose c is zero cost nothing. */
  double[][] gram(double[] curvatures) {
    int[] groups = IntStream.range(0, count()).filter(group -> curvatures[group] != 0).toArray();
    byte[][] picked = new byte[blocks.length][groups.length];
    for (int block = 0; block < blocks.length; block++) {
      for (int i = 0; i < groups.length; i++) {
        picked[block][i] = blocks[block][groups[i]];
      }
    }
    double[][] gram = new double[columns][columns];
    double[] table = new double[PATTERNS];
    double[] signed = new double[groups.length];
    for (int column = 0; column < columns; column++) {
      for (int i = 0; i < groups.length; i++) {
        signed[i] = curvatures[groups[i]] * value(groups[i], column);
      }
      for (int block = 0; block <= column / Byte.SIZE; block++) {
        writeEdges(block, picked[block], signed, table, gram[column]);
      }
      for (int earlier = 0; earlier < column; earlier++) {
        gram[earlier][column] = gram[column][earlier];
      }
    }
    return gram;
  }

  /** Shares out each group's amount among its rows, by their weights. */
  public double[] perRow(double[] amounts) {
    double[] spread = new double[groupOf.length];
    for (int row = 0; row < spread.length; row++) {
      int group = groupOf[row];
      if (shares[group] > 0) {
        spread[row] = amounts[group] * (data.weight(row) / data.totalWeight() / shares[group]);
      }
    }
    return spread;
  }

  private void writeEdges(
      int block, byte[] patterns, double[] signedWeights, double[] table, double[] edges) {
    Arrays.fill(table, 0);
    for (int i = 0; i < patterns.length; i++) {
      table[Byte.toUnsignedInt(patterns[i])] += signedWeights[i];
    }
    for (int bit = width(block) - 1; bit >= 0; bit--) {
      double edge = 0;
      for (int lower = 0; lower < 1 << bit; lower++) {
        edge += table[lower | (1 << bit)] - table[lower];
        table[lower] += table[lower | (1 << bit)];
      }
      edges[block * Byte.SIZE + bit] = edge;
    }
  }

  private int width(int block) {
    return Math.min(Byte.SIZE, columns - block * Byte.SIZE);
  }

  private int groupByLabel() {
    if (data.task() != Task.REGRESSION) {
      Arrays.setAll(groupOf, data::label);
      return split(data.classCount(), words(new BitSet()));
    }
    Map<Double, Integer> groups = new HashMap<>();
    Arrays.setAll(groupOf, row -> groups.computeIfAbsent(data.target(row), value -> groups.size()));
    return groups.size();
  }

  /** Parts each group by a column, and numbers the parts that are not empty. */
  private int split(int count, long[] cover) {
    int[] numberFromOne = new int[2 * count];
    int parts = 0;
    for (int row = 0; row < groupOf.length; row++) {
      int part = 2 * groupOf[row] + bit(cover, row);
      if (numberFromOne[part] == 0) {
        numberFromOne[part] = ++parts;
      }
      groupOf[row] = numberFromOne[part] - 1;
    }
    return parts;
  }

  private long[] words(BitSet cover) {
    return Arrays.copyOf(cover.toLongArray(), data.rowCount() / Long.SIZE + 1);
  }

  private static int bit(long[] words, int row) {
    return (int) (words[row / Long.SIZE] >>> row) & 1;
  }
}
