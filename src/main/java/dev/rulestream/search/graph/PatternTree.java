package dev.rulestream.search.graph;

import dev.rulestream.data.Graph;
import dev.rulestream.data.Snapshot;
import dev.rulestream.model.Subgraph;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * gSpan's tree of the connected subgraphs of a snapshot's graphs, each once, with the rows that
 * hold it. The tree does not depend on row weights, so it grows on demand and serves every round.
 */
final class PatternTree {
  /** In rows remembered, of four bytes each. */
  private static final long MAX_SIZE = 30_000_000;

  private static final int SIZE_OF_A_PATTERN = 100;

  /** A subgraph and its rows, which lack some if it is not {@code complete}. */
  static final class Node {
    final DfsCode code;
    final int[] rows;
    final boolean complete;
    private final @Nullable Node parent;
    private @Nullable List<Node> children;
    private boolean childrenComplete;

    private Node(@Nullable Node parent, DfsCode code, int[] rows, boolean complete) {
      this.parent = parent;
      this.code = code;
      this.rows = rows;
      this.complete = complete;
    }
  }

  private record Located(Node node, Embeddings embeddings) {}

  private final Snapshot data;
  private final double minSupport;
  private final List<String> labels;
  private final CodedGraph[] graphs;
  private final List<Node> roots = new ArrayList<>();

  /** By number of edges. Embeddings are large, so only those on the latest path are kept. */
  private final Map<Integer, Located> located = new HashMap<>();

  private long size;

  PatternTree(Snapshot data, double minSupport) {
    this.data = data;
    this.minSupport = minSupport;
    Graph empty = new Graph(List.of(), List.of());
    List<Graph> all =
        IntStream.range(0, data.rowCount())
            .mapToObj(row -> Objects.requireNonNullElse(data.row(row).graph(), empty))
            .toList();
    this.labels = labelsRarestFirst(all);
    Map<String, Integer> numbers = new HashMap<>();
    labels.forEach(label -> numbers.put(label, numbers.size()));
    this.graphs =
        all.stream().map(graph -> CodedGraph.of(graph, numbers)).toArray(CodedGraph[]::new);
    plantRoots();
  }

  /** The patterns of one node. */
  List<Node> roots() {
    return roots;
  }

  /** The patterns with one more edge whose least code extends this one's. */
  List<Node> children(Node node, SearchEffort effort) {
    if (node.children == null && !effort.isSpent() && size < MAX_SIZE) {
      expand(node, effort);
    }
    if (!node.childrenComplete) {
      effort.skip();
    }
    return node.children == null ? List.of() : node.children;
  }

  Subgraph condition(Node node) {
    return new Subgraph(node.code.toGraph(labels), false);
  }

  /** A code starts at its least label, and a match that starts at a rare node fails soonest. */
  private static List<String> labelsRarestFirst(List<Graph> graphs) {
    Map<String, Integer> counts = new TreeMap<>();
    for (Graph graph : graphs) {
      graph.nodes().forEach(label -> counts.merge(label, 1, Integer::sum));
      graph.edges().forEach(edge -> counts.putIfAbsent(edge.label(), 0));
    }
    return counts.entrySet().stream()
        .sorted(Map.Entry.comparingByValue())
        .map(Map.Entry::getKey)
        .toList();
  }

  private void plantRoots() {
    Map<Integer, RowList> rowsByLabel = new TreeMap<>();
    for (int row = 0; row < graphs.length; row++) {
      for (int label : graphs[row].nodeLabels) {
        rowsByLabel.computeIfAbsent(label, unused -> new RowList()).add(row);
      }
    }
    rowsByLabel.forEach(
        (label, rows) -> roots.add(new Node(null, DfsCode.ofNode(label), rows.toArray(), true)));
    roots.removeIf(root -> !isFrequent(root.rows));
  }

  private void expand(Node node, SearchEffort effort) {
    Embeddings embeddings = locate(node, effort);
    List<Node> children = new ArrayList<>();
    for (Map.Entry<DfsCode.Step, int[]> extension :
        embeddings.extensions(node.code, effort).entrySet()) {
      DfsCode code = node.code.then(extension.getKey());
      if (!effort.isSpent() && isFrequent(extension.getValue()) && code.isMinimal(effort)) {
        children.add(new Node(node, code, extension.getValue(), embeddings.isComplete()));
      }
    }
    if (effort.isSpent()) {
      // Work that was cut short is not kept: the next search may finish it.
      located.clear();
      return;
    }
    node.children = children;
    node.childrenComplete = embeddings.isComplete();
    children.forEach(child -> size += child.rows.length + SIZE_OF_A_PATTERN);
  }

  private Embeddings locate(Node node, SearchEffort effort) {
    Located last = located.get(node.code.steps().size());
    if (last != null && last.node().equals(node)) {
      return last.embeddings();
    }
    Embeddings embeddings =
        node.parent == null
            ? Embeddings.ofNode(graphs, node.rows, node.code.nodeLabels().get(0), effort)
            : locate(node.parent, effort).follow(node.code.lastStep(), effort);
    located.put(node.code.steps().size(), new Located(node, embeddings));
    return embeddings;
  }

  /** A heavy row counts for its weight, and a light one is still one sighting. */
  private boolean isFrequent(int[] rows) {
    return rows.length >= minSupport
        || Arrays.stream(rows).mapToDouble(row -> Math.max(1, data.weight(row))).sum()
            >= minSupport;
  }
}
