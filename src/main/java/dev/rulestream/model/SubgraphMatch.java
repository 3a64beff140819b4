package dev.rulestream.model;

import dev.rulestream.data.Graph;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Looks for one copy of a small pattern in a graph, by backtracking along the graph's edges. */
final class SubgraphMatch {
  private record Neighbour(int node, String edgeLabel) {}

  private final Graph pattern;
  private final Graph graph;
  private final List<List<Neighbour>> patternNeighbours;
  private final List<List<Neighbour>> graphNeighbours;
  private final int[] image;
  private final boolean[] used;

  SubgraphMatch(Graph pattern, Graph graph) {
    this.pattern = pattern;
    this.graph = graph;
    this.patternNeighbours = neighbours(pattern);
    this.graphNeighbours = neighbours(graph);
    this.image = new int[pattern.nodes().size()];
    this.used = new boolean[graph.nodes().size()];
  }

  boolean exists() {
    return placeFrom(0);
  }

  private boolean placeFrom(int node) {
    if (node == image.length) {
      return true;
    }
    for (int candidate : candidates(node)) {
      if (fits(node, candidate)) {
        image[node] = candidate;
        used[candidate] = true;
        if (placeFrom(node + 1)) {
          return true;
        }
        used[candidate] = false;
      }
    }
    return false;
  }

  private int[] candidates(int node) {
    for (Neighbour earlier : patternNeighbours.get(node)) {
      if (earlier.node() < node) {
        return graphNeighbours.get(image[earlier.node()]).stream()
            .mapToInt(Neighbour::node)
            .toArray();
      }
    }
    return IntStream.range(0, used.length).toArray();
  }

  private boolean fits(int node, int candidate) {
    if (used[candidate] || !pattern.nodes().get(node).equals(graph.nodes().get(candidate))) {
      return false;
    }
    for (Neighbour other : patternNeighbours.get(node)) {
      if (other.node() < node
          && !graphNeighbours
              .get(candidate)
              .contains(new Neighbour(image[other.node()], other.edgeLabel()))) {
        return false;
      }
    }
    return true;
  }

  private static List<List<Neighbour>> neighbours(Graph graph) {
    List<List<Neighbour>> lists = new ArrayList<>();
    graph.nodes().forEach(unused -> lists.add(new ArrayList<>()));
    for (Graph.Edge edge : graph.edges()) {
      lists.get(edge.from()).add(new Neighbour(edge.to(), edge.label()));
      lists.get(edge.to()).add(new Neighbour(edge.from(), edge.label()));
    }
    return lists;
  }
}
