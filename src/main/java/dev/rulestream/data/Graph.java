package dev.rulestream.data;

import static java.util.Objects.requireNonNull;

import dev.rulestream.settings.InputException;
import java.util.List;

/** An undirected graph with labelled nodes and edges, such as a molecule. */
public record Graph(List<String> nodes, List<Edge> edges) {
  /** Joins two different nodes, given by their positions. */
  public record Edge(int from, int to, String label) {
    public Edge {
      requireNonNull(label, "label");
    }
  }

  public Graph {
    nodes = List.copyOf(nodes);
    edges = List.copyOf(edges);
    for (Edge edge : edges) {
      if (Math.min(edge.from(), edge.to()) < 0
          || Math.max(edge.from(), edge.to()) >= nodes.size()
          || edge.from() == edge.to()) {
        throw new InputException(
            "the edge "
                + edge.from()
                + "-"
                + edge.to()
                + " does not join two of the graph's "
                + nodes.size()
                + " nodes");
      }
    }
  }
}
