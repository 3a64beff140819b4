package dev.rulestream.model;

import static java.util.Objects.requireNonNull;

import dev.rulestream.data.Features;
import dev.rulestream.data.Graph;
import java.util.ArrayList;
import java.util.List;

/**
 * The event's graph contains the pattern or, if {@code negated}, does not. The match keeps node and
 * edge labels and need not be induced. An event without a graph contains nothing.
 *
 * <p>A test takes bounded time: a pattern not found in 250,000 tries counts as absent. Only large,
 * dense graphs with few labels come near that.
 */
public record Subgraph(Graph pattern, boolean negated) implements Condition {
  public Subgraph {
    requireNonNull(pattern, "pattern");
  }

  @Override
  public boolean holds(Features event) {
    Graph graph = event.graph();
    return (graph != null && new SubgraphMatch(pattern, graph).exists()) != negated;
  }

  @Override
  public Subgraph negate() {
    return new Subgraph(pattern, !negated);
  }

  /**
   * As in {@code graph has {C#1 -single- N#2 -double- O#3, N#2 -single- O#4}}. Nodes are numbered,
   * and an edge that starts where the last one ended carries its path on.
   */
  @Override
  public String describe() {
    List<String> paths = new ArrayList<>();
    int end = -1;
    for (Graph.Edge edge : pattern.edges()) {
      String start = edge.from() == end ? paths.remove(paths.size() - 1) : node(edge.from());
      String link = edge.label().isEmpty() ? " - " : " -" + Words.quote(edge.label()) + "- ";
      paths.add(start + link + node(edge.to()));
      end = edge.to();
    }
    if (paths.isEmpty()) {
      pattern.nodes().forEach(label -> paths.add(Words.quote(label)));
    }
    return (negated ? "graph lacks {" : "graph has {") + String.join(", ", paths) + "}";
  }

  private String node(int position) {
    return Words.quote(pattern.nodes().get(position)) + "#" + (position + 1);
  }
}
