package dev.rulestream.model;

import dev.rulestream.data.Graph;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;

/**
 * A graph laid out for {@link SubgraphMatch}: its nodes by label, and its edges by their labels.
 */
final class GraphIndex {
  /** A model tests one event against all its patterns in turn, and they share one index. */
  private static final ThreadLocal<WeakReference<GraphIndex>> LAST = new ThreadLocal<>();

  /** A move along an edge of one label to a node of another. */
  private record Move(String edgeLabel, String nodeLabel) {}

  private final Graph graph;
  private final Map<String, List<Integer>> nodesByLabel = new HashMap<>();
  private final Map<Move, Integer> moves = new HashMap<>();

  /** For each node, sorted: the number of a move in the high half, where it ends in the low. */
  private final long[][] arcs;

  private GraphIndex(Graph graph) {
    this.graph = graph;
    int[] degrees = new int[graph.nodes().size()];
    for (Graph.Edge edge : graph.edges()) {
      degrees[edge.from()]++;
      degrees[edge.to()]++;
    }
    arcs = new long[degrees.length][];
    for (int node = 0; node < degrees.length; node++) {
      nodesByLabel.computeIfAbsent(graph.nodes().get(node), unused -> new ArrayList<>()).add(node);
      arcs[node] = new long[degrees[node]];
    }
    for (Graph.Edge edge : graph.edges()) {
      arcs[edge.from()][--degrees[edge.from()]] = newArc(edge.label(), edge.to());
      arcs[edge.to()][--degrees[edge.to()]] = newArc(edge.label(), edge.from());
    }
    Arrays.stream(arcs).forEach(Arrays::sort);
  }

  @SuppressWarnings("ReferenceEquality") // Comparing contents would cost as much as indexing.
  static GraphIndex of(Graph graph) {
    WeakReference<GraphIndex> last = LAST.get();
    GraphIndex index = last == null ? null : last.get();
    if (index == null || index.graph != graph) {
      index = new GraphIndex(graph);
      LAST.set(new WeakReference<>(index));
    }
    return index;
  }

  List<Integer> nodes(String label) {
    return nodesByLabel.getOrDefault(label, List.of());
  }

  int degree(int node) {
    return arcs[node].length;
  }

  /** The number of the move with these labels, or -1 if the graph has none. */
  int move(String edgeLabel, String nodeLabel) {
    return moves.getOrDefault(new Move(edgeLabel, nodeLabel), -1);
  }

  boolean leads(int from, int move, int to) {
    return Arrays.binarySearch(arcs[from], arc(move, to)) >= 0;
  }

  /** Tries the nodes that a move reaches, until one passes. */
  boolean anyReached(int from, int move, IntPredicate test) {
    long[] out = arcs[from];
    // Ends are stored plus one, so this key is absent and sorts just before the move's arcs.
    int first = -Arrays.binarySearch(out, arc(move, -1)) - 1;
    for (int i = first; i < out.length && out[i] >> Integer.SIZE == move; i++) {
      if (test.test((int) out[i] - 1)) {
        return true;
      }
    }
    return false;
  }

  private long newArc(String edgeLabel, int to) {
    Move move = new Move(edgeLabel, graph.nodes().get(to));
    return arc(moves.computeIfAbsent(move, unused -> moves.size()), to);
  }

  private static long arc(int move, int to) {
    return ((long) move << Integer.SIZE) | (to + 1);
  }
}
