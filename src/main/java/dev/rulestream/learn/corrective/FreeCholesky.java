package dev.rulestream.learn.corrective;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntToDoubleFunction;

/**
 * The Cholesky factor of a positive definite matrix, cut down to the rows and columns of a set that
 * changes one member at a time. A change costs O(n²), where factoring anew costs O(n³).
 */
final class FreeCholesky {
  /** A symmetric matrix. */
  @FunctionalInterface
  interface Matrix {
    double get(int row, int column);
  }

  /** Rounding may leave a dependent column no pivot at all; relative to its diagonal entry. */
  private static final double LEAST_PIVOT = 1e-12;

  private final Matrix matrix;
  private final int[] members;
  private final BitSet isMember = new BitSet();
  private final double[][] lower;
  private int size;

  FreeCholesky(int capacity, Matrix matrix) {
    this.matrix = matrix;
    members = new int[capacity];
    lower = new double[capacity][];
  }

  int size() {
    return size;
  }

  int member(int position) {
    return members[position];
  }

  boolean contains(int index) {
    return isMember.get(index);
  }

  void add(int index) {
    double[] row = Arrays.copyOf(forward(other -> matrix.get(index, other)), size + 1);
    double pivot = matrix.get(index, index);
    for (double entry : row) {
      pivot -= entry * entry;
    }
    row[size] = Math.sqrt(Math.max(pivot, LEAST_PIVOT * matrix.get(index, index)));
    lower[size] = row;
    members[size++] = index;
    isMember.set(index);
  }

  /** The later rows move up, and Givens rotations clear what then lies above the diagonal. */
  void remove(int position) {
    isMember.clear(members[position]);
    size--;
    System.arraycopy(members, position + 1, members, position, size - position);
    System.arraycopy(lower, position + 1, lower, position, size - position);
    for (int i = position; i < size; i++) {
      double length = Math.sqrt(lower[i][i] * lower[i][i] + lower[i][i + 1] * lower[i][i + 1]);
      double cos = lower[i][i] / length;
      double sin = lower[i][i + 1] / length;
      for (int k = i; k < size; k++) {
        double left = lower[k][i];
        lower[k][i] = cos * left + sin * lower[k][i + 1];
        lower[k][i + 1] = cos * lower[k][i + 1] - sin * left;
      }
    }
  }

  /** Solves for a right-hand side given by index. The result is in the order of the members. */
  double[] solve(IntToDoubleFunction rightSide) {
    double[] solution = forward(rightSide);
    for (int i = size - 1; i >= 0; i--) {
      solution[i] /= lower[i][i];
      for (int k = 0; k < i; k++) {
        solution[k] -= lower[i][k] * solution[i];
      }
    }
    return solution;
  }

  private double[] forward(IntToDoubleFunction rightSide) {
    double[] solution = new double[size];
    for (int i = 0; i < size; i++) {
      double rest = rightSide.applyAsDouble(members[i]);
      for (int k = 0; k < i; k++) {
        rest -= lower[i][k] * solution[k];
      }
      solution[i] = rest / lower[i][i];
    }
    return solution;
  }
}
