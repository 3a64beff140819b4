package dev.rulestream.search.graph;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * Where one pattern occurs: for each copy its row, then the node that each pattern node lies on.
 * Copies are in order of row.
 */
final class Embeddings {
  /** A dense graph holds more copies than memory does, so each row keeps only its first. */
  private static final int MAX_PER_ROW = 2_000;

  private static final int MAX_CELLS = 8_000_000;

  /** Past this many kinds of step from one pattern, the labels are ids and not worth mining. */
  private static final int MAX_EXTENSIONS = 100_000;

  private final CodedGraph[] graphs;
  private final int width;
  private final int maxPerRow;
  private int[] cells = new int[32];
  private int size;
  private int rowCount;
  private int copiesInLastRow;
  private boolean complete;

  private Embeddings(CodedGraph[] graphs, int nodes, int rowsAtMost, boolean complete) {
    this.graphs = graphs;
    this.width = nodes + 1;
    this.maxPerRow =
        Math.max(1, Math.min(MAX_PER_ROW, MAX_CELLS / width / Math.max(1, rowsAtMost)));
    this.complete = complete;
  }

  /** The nodes of one label in the given rows. */
  static Embeddings ofNode(CodedGraph[] graphs, int[] rows, int label, SearchEffort effort) {
    Embeddings found = new Embeddings(graphs, 1, rows.length, true);
    for (int row : rows) {
      int[] labels = graphs[row].nodeLabels;
      int[] start = {row};
      for (int node = 0; node < labels.length; node++) {
        if (labels[node] == label) {
          found.add(start, 0, 1, node);
        }
      }
      effort.spend(labels.length);
    }
    return found;
  }

  /** False if copies were left out, here or for a smaller pattern. */
  boolean isComplete() {
    return complete;
  }

  /** The copies of the pattern with one more step. */
  Embeddings follow(DfsCode.Step step, SearchEffort effort) {
    Embeddings next =
        new Embeddings(graphs, step.isForward() ? width : width - 1, rowCount, complete);
    for (int copy = 0; copy < size && !effort.isSpent(); copy += width) {
      CodedGraph graph = graphs[cells[copy]];
      int from = cells[copy + 1 + step.from()];
      int[] neighbours = graph.neighbours[from];
      for (int i = 0; i < neighbours.length; i++) {
        int to = neighbours[i];
        if (graph.edgeLabels[from][i] == step.edgeLabel()
            && graph.nodeLabels[to] == step.toLabel()
            && patternNode(copy, to) == (step.isForward() ? -1 : step.to())) {
          next.add(cells, copy, width, to);
        }
      }
      effort.spend(neighbours.length);
    }
    return next;
  }

  /** Each rightmost extension of the pattern that occurs, with the rows where it does. */
  SortedMap<DfsCode.Step, int[]> extensions(DfsCode code, SearchEffort effort) {
    int[] path = code.rightmostPath();
    boolean[] backwardTargets = code.backwardTargets();
    Map<DfsCode.Step, RowList> found = new HashMap<>();
    for (int copy = 0; copy < size && !effort.isSpent(); copy += width) {
      CodedGraph graph = graphs[cells[copy]];
      for (int from : path) {
        int node = cells[copy + 1 + from];
        int[] neighbours = graph.neighbours[node];
        for (int i = 0; i < neighbours.length; i++) {
          int known = patternNode(copy, neighbours[i]);
          if (known < 0 || (from == path[0] && backwardTargets[known])) {
            int to = known < 0 ? width - 1 : known;
            DfsCode.Step step =
                new DfsCode.Step(
                    from, to, graph.edgeLabels[node][i], graph.nodeLabels[neighbours[i]]);
            note(found, step, cells[copy]);
          }
        }
        effort.spend(neighbours.length);
      }
    }
    SortedMap<DfsCode.Step, int[]> sorted = new TreeMap<>();
    found.forEach((step, rows) -> sorted.put(step, rows.toArray()));
    return sorted;
  }

  private void note(Map<DfsCode.Step, RowList> found, DfsCode.Step step, int row) {
    if (found.size() < MAX_EXTENSIONS || found.containsKey(step)) {
      found.computeIfAbsent(step, unused -> new RowList()).add(row);
    } else {
      complete = false;
    }
  }

  /** The pattern node that a copy lays on a node of its graph, or -1. */
  private int patternNode(int copy, int graphNode) {
    for (int node = 0; node < width - 1; node++) {
      if (cells[copy + 1 + node] == graphNode) {
        return node;
      }
    }
    return -1;
  }

  /** Adds a copy of a smaller pattern, followed by the new node if the step brought one. */
  private void add(int[] source, int start, int length, int newNode) {
    if (size == 0 || cells[size - width] != source[start]) {
      rowCount++;
      copiesInLastRow = 0;
    }
    if (++copiesInLastRow > maxPerRow) {
      complete = false;
      return;
    }
    if (size + width > cells.length) {
      cells = Arrays.copyOf(cells, 2 * (size + width));
    }
    cells[size + width - 1] = newNode;
    System.arraycopy(source, start, cells, size, length);
    size += width;
  }
}
