package dev.rulestream.search.graph;

import java.util.Arrays;

/** Collects rows that arrive in order, each once however often it comes. */
final class RowList {
  private int[] rows = new int[2];
  private int size;

  void add(int row) {
    if (size > 0 && rows[size - 1] == row) {
      return;
    }
    if (size == rows.length) {
      rows = Arrays.copyOf(rows, 2 * size);
    }
    rows[size++] = row;
  }

  int[] toArray() {
    return Arrays.copyOf(rows, size);
  }
}
