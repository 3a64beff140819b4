package dev.rulestream.learn.ruleboost;

import java.util.ArrayList;
import java.util.List;

/**
 * The inverse of the penalised Hessian of one output's rule weights, kept up as rules come and go.
 *
 * <p>The rows' curvature is laid end to end and cut into equal slots. A rule is then a bit set of
 * the slots that its rows own, and an entry of the Hessian is a population count.
 */
final class InverseHessian {
  private static final int WORDS = 32;
  private static final int SLOTS = WORDS * Long.SIZE - 1;

  private final int[] firstSlot;
  private final double slotCurvature;
  private final List<long[]> slots = new ArrayList<>();
  private final double[][] inverse;

  InverseHessian(double[] curvatures, int capacity) {
    double total = Double.MIN_NORMAL * SLOTS;
    for (double curvature : curvatures) {
      total += curvature;
    }
    slotCurvature = total / SLOTS;
    firstSlot = new int[curvatures.length + 1];
    double sum = 0;
    for (int row = 0; row < curvatures.length; row++) {
      sum += curvatures[row];
      firstSlot[row + 1] = (int) (sum / slotCurvature + 0.5);
    }
    inverse = new double[capacity][capacity];
  }

  /** Borders the inverse with one more rule, through its Schur complement. */
  void add(int[] rows, double penalty) {
    long[] own = slotsOf(rows);
    int size = slots.size();
    double[] overlaps = new double[size];
    for (int j = 0; j < size; j++) {
      overlaps[j] = overlap(own, slots.get(j));
    }
    double[] explained = times(overlaps);
    double novel = overlap(own, own);
    for (int j = 0; j < size; j++) {
      novel -= overlaps[j] * explained[j];
    }
    double pivot = 1 / (Math.max(0, novel) + penalty);
    for (int j = 0; j < size; j++) {
      addScaled(inverse[j], explained, explained[j] * pivot, size);
      inverse[j][size] = -explained[j] * pivot;
      inverse[size][j] = inverse[j][size];
    }
    inverse[size][size] = pivot;
    slots.add(own);
  }

  /** Takes a rule out; the last one moves into its place. */
  void remove(int rule) {
    int last = slots.size() - 1;
    double[] removed = inverse[rule];
    for (int j = 0; j <= last; j++) {
      if (j != rule) {
        addScaled(inverse[j], removed, -removed[j] / removed[rule], last + 1);
        inverse[j][rule] = inverse[j][last];
      }
    }
    inverse[rule] = inverse[last];
    inverse[last] = removed;
    slots.set(rule, slots.get(last));
    slots.remove(last);
  }

  double get(int rule, int other) {
    return inverse[rule][other];
  }

  double[] times(double[] vector) {
    double[] product = new double[vector.length];
    for (int j = 0; j < vector.length; j++) {
      addScaled(product, inverse[j], vector[j], vector.length);
    }
    return product;
  }

  /** Marks both ends of each row's run of slots; a running parity then fills the runs. */
  private long[] slotsOf(int[] rows) {
    long[] bits = new long[WORDS];
    int at = 0;
    long marks = 0;
    for (int row : rows) {
      for (int end = row; end <= row + 1; end++) {
        int slot = firstSlot[end];
        if (slot >>> 6 != at) {
          bits[at] = marks;
          marks = 0;
          at = slot >>> 6;
        }
        marks ^= 1L << slot;
      }
    }
    bits[at] = marks;
    long carry = 0;
    for (int i = 0; i < WORDS; i++) {
      long word = bits[i];
      for (int shift = 1; shift < Long.SIZE; shift *= 2) {
        word ^= word << shift;
      }
      bits[i] = word ^ carry;
      carry = bits[i] >> 63;
    }
    return bits;
  }

  private double overlap(long[] first, long[] second) {
    int count = 0;
    for (int i = 0; i < WORDS; i++) {
      count += Long.bitCount(first[i] & second[i]);
    }
    return count * slotCurvature;
  }

  private static void addScaled(double[] sum, double[] part, double factor, int length) {
    for (int i = 0; i < length; i++) {
      sum[i] += factor * part[i];
    }
  }
}
