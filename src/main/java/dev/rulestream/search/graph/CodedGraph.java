package dev.rulestream.search.graph;

import static java.util.Objects.requireNonNull;

import dev.rulestream.data.Graph;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** A graph with numbers for labels, as lists of neighbours. */
final class CodedGraph {
  final int[] nodeLabels;
  final int[][] neighbours;

  /** Beside each neighbour, the label of the edge to it. */
  final int[][] edgeLabels;

  private CodedGraph(List<Integer> nodes, List<DfsCode.Step> edges) {
    nodeLabels = nodes.stream().mapToInt(Integer::intValue).toArray();
    int[] degrees = new int[nodeLabels.length];
    for (DfsCode.Step edge : edges) {
      degrees[edge.from()]++;
      degrees[edge.to()]++;
    }
    neighbours = Arrays.stream(degrees).mapToObj(int[]::new).toArray(int[][]::new);
    edgeLabels = Arrays.stream(degrees).mapToObj(int[]::new).toArray(int[][]::new);
    for (DfsCode.Step edge : edges) {
      link(edge.from(), --degrees[edge.from()], edge.to(), edge.edgeLabel());
      link(edge.to(), --degrees[edge.to()], edge.from(), edge.edgeLabel());
    }
  }

  static CodedGraph of(DfsCode code) {
    return new CodedGraph(code.nodeLabels(), code.steps());
  }

  static CodedGraph of(Graph graph, Map<String, Integer> numberOfLabel) {
    Function<String, Integer> number = label -> requireNonNull(numberOfLabel.get(label));
    List<Integer> nodes = graph.nodes().stream().map(number).toList();
    return new CodedGraph(
        nodes,
        graph.edges().stream()
            .map(
                edge ->
                    new DfsCode.Step(
                        edge.from(), edge.to(), number.apply(edge.label()), nodes.get(edge.to())))
            .toList());
  }

  private void link(int from, int slot, int to, int label) {
    neighbours[from][slot] = to;
    edgeLabels[from][slot] = label;
  }
}
