package dev.rulestream.model;

import dev.rulestream.data.Graph;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * Looks for one copy of a small pattern in a graph, by backtracking along the graph's edges. The
 * problem is NP-complete, so the search gives up after a fixed number of tries: one dense graph
 * must not stall the stream, and the answer must not depend on the machine.
 */
final class SubgraphMatch {
  static final int MAX_TRIES = 250_000;

  /** An edge of the pattern, seen from its later node. */
  private record Tie(int earlier, int move) {}

  private final Graph pattern;
  private final GraphIndex graph;
  private final List<List<Tie>> ties = new ArrayList<>();
  private final int[] degrees;
  private final int[] image;
  private int tries;

  SubgraphMatch(Graph pattern, Graph graph) {
    this.pattern = pattern;
    this.graph = GraphIndex.of(graph);
    this.degrees = new int[pattern.nodes().size()];
    this.image = new int[degrees.length];
    pattern.nodes().forEach(unused -> ties.add(new ArrayList<>()));
    for (Graph.Edge edge : pattern.edges()) {
      int later = Math.max(edge.from(), edge.to());
      int earlier = Math.min(edge.from(), edge.to());
      Tie tie = new Tie(earlier, this.graph.move(edge.label(), pattern.nodes().get(later)));
      if (!ties.get(later).contains(tie)) {
        ties.get(later).add(tie);
        degrees[earlier]++;
        degrees[later]++;
      }
    }
  }

  boolean exists() {
    return hasAllParts() && placeFrom(0) && tries <= MAX_TRIES;
  }

  private boolean hasAllParts() {
    for (int node = 0; node < image.length; node++) {
      String label = pattern.nodes().get(node);
      if (graph.nodes(label).size() < Collections.frequency(pattern.nodes(), label)) {
        return false;
      }
      for (Tie tie : ties.get(node)) {
        if (tie.move() < 0) {
          return false;
        }
      }
    }
    return true;
  }

  /** Whether the search is over: the nodes from this one on are placed, or the tries are spent. */
  private boolean placeFrom(int node) {
    if (node == image.length) {
      return true;
    }
    if (ties.get(node).isEmpty()) {
      return graph.nodes(pattern.nodes().get(node)).stream().anyMatch(at -> place(node, at));
    }
    Tie anchor = ties.get(node).get(0);
    return graph.anyReached(image[anchor.earlier()], anchor.move(), at -> place(node, at));
  }

  private boolean place(int node, int at) {
    image[node] = at;
    return ++tries > MAX_TRIES || (fits(node, at) && placeFrom(node + 1));
  }

  private boolean fits(int node, int at) {
    for (int earlier = 0; earlier < node; earlier++) {
      if (image[earlier] == at) {
        return false;
      }
    }
    for (Tie tie : ties.get(node)) {
      if (!graph.leads(image[tie.earlier()], tie.move(), at)) {
        return false;
      }
    }
    return graph.degree(at) >= degrees[node];
  }
}
