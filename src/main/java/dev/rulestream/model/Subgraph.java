package dev.rulestream.model;

import static java.util.Objects.requireNonNull;

import dev.rulestream.data.Features;
import dev.rulestream.data.Graph;
import java.util.stream.Collectors;
import java.util.stream.Stream;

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

  /** As in {@code graph has {C#1 -single- N#2, N#2 -double- O#3}}. */
  @Override
  public String describe() {
    Stream<String> parts =
        pattern.edges().isEmpty()
            ? pattern.nodes().stream().map(Words::quote)
            : pattern.edges().stream()
                .map(
                    edge ->
                        node(edge.from())
                            + " -"
                            + Words.quote(edge.label())
                            + "- "
                            + node(edge.to()));
    return parts.collect(Collectors.joining(", ", negated ? "graph lacks {" : "graph has {", "}"));
  }

  private String node(int position) {
    return Words.quote(pattern.nodes().get(position)) + "#" + (position + 1);
  }
}
