package dev.rulestream.model;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rulestream.Graphs;
import dev.rulestream.Samples;
import dev.rulestream.data.Graph;
import dev.rulestream.data.Snapshot;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SubgraphTest {
  private static boolean has(Graph graph, Graph pattern) {
    return new Subgraph(pattern, false).holds(Graphs.features(graph));
  }

  private static Graph ring(int nodes) {
    return Graphs.plain(nodes, (a, b) -> b - a == 1 || b - a == nodes - 1);
  }

  @Test
  void aPatternIsFoundJustWhereBruteForceFindsIt() {
    Snapshot data = Samples.snapshot(Graphs.labelled(10, 1, row -> "a"));
    Map<String, Set<Integer>> expected = Graphs.subgraphs(data, 4);
    for (int row = 0; row < 4; row++) {
      for (Graph pattern : Graphs.parts(data.row(row).graph(), 4)) {
        assertThat(new Subgraph(pattern, false).cover(data))
            .containsExactlyElementsOf(expected.get(Graphs.canonical(pattern)));
      }
    }
  }

  @Test
  void aMatchNeedNotBeInducedButMayNotFoldOntoItself() {
    Graph path = Graphs.plain(3, (a, b) -> b - a == 1);
    assertThat(has(ring(3), path)).isTrue();
    assertThat(has(ring(6), ring(3))).isFalse();
    assertThat(has(ring(3), ring(6))).isFalse();
    assertThat(has(ring(6), ring(4))).isFalse();
  }

  @Test
  void aSearchThatCouldTakeYearsEndsAndCountsAsAbsent() {
    Graph bipartite = Graphs.plain(400, (a, b) -> (a + b) % 2 == 1);
    assertThat(has(bipartite, ring(10))).isTrue();
    assertThat(has(bipartite, ring(11))).isFalse();
    assertThat(new Subgraph(ring(11), true).holds(Graphs.features(bipartite))).isTrue();
  }

  @Test
  void aPatternAtTheFarEndOfTheLargestGraphIsFound() {
    int nodes = 10_000;
    List<Graph.Edge> edges =
        new ArrayList<>(List.of(new Graph.Edge(nodes - 6, nodes - 1, "single")));
    IntStream.range(1, nodes).forEach(node -> edges.add(new Graph.Edge(node - 1, node, "single")));
    assertThat(has(new Graph(Collections.nCopies(nodes, "C"), edges), ring(6))).isTrue();
  }

  @Test
  void aPatternReadsAsPaths() {
    Graph nitro =
        new Graph(
            List.of("C", "N", "O", "O"),
            List.of(
                new Graph.Edge(0, 1, ""),
                new Graph.Edge(1, 2, "double"),
                new Graph.Edge(1, 3, "single")));
    assertThat(new Subgraph(nitro, false).describe())
        .isEqualTo("graph has {C#1 - N#2 -double- O#3, N#2 -single- O#4}");
    assertThat(new Subgraph(new Graph(List.of("Cl"), List.of()), true).describe())
        .isEqualTo("graph lacks {Cl}");
  }
}
