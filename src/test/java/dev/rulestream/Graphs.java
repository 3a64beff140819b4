package dev.rulestream;

import dev.rulestream.data.Event;
import dev.rulestream.data.Features;
import dev.rulestream.data.Graph;
import dev.rulestream.data.Snapshot;
import dev.rulestream.model.Subgraph;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Small generated graphs, and their subgraphs by brute force. */
public final class Graphs {
  private Graphs() {}

  /** A random tree with more edges thrown in; nodes are C, N or O and edges single or double. */
  public static Graph random(Random random, int nodes, int extraEdges) {
    List<String> labels =
        random.ints(nodes, 0, 4).mapToObj(List.of("C", "C", "N", "O")::get).toList();
    Map<List<Integer>, Graph.Edge> edges = new LinkedHashMap<>();
    for (int i = 1; i < nodes + extraEdges; i++) {
      int to = i < nodes ? i : 1 + random.nextInt(nodes - 1);
      int from = random.nextInt(to);
      edges.put(
          List.of(from, to),
          new Graph.Edge(from, to, random.nextInt(4) == 0 ? "double" : "single"));
    }
    return new Graph(labels, List.copyOf(edges.values()));
  }

  /** Nodes of label C, with a single edge between each pair that passes. */
  public static Graph plain(int nodes, BiPredicate<Integer, Integer> joined) {
    List<Graph.Edge> edges = new ArrayList<>();
    for (int to = 0; to < nodes; to++) {
      for (int from = 0; from < to; from++) {
        if (joined.test(from, to)) {
          edges.add(new Graph.Edge(from, to, "single"));
        }
      }
    }
    return new Graph(Collections.nCopies(nodes, "C"), edges);
  }

  public static Features features(Graph graph) {
    return Samples.features("graph", graph);
  }

  public static List<Event> labelled(int count, long seed, Function<Features, String> concept) {
    Random random = new Random(seed);
    return Stream.generate(() -> features(random(random, 6, 2)))
        .limit(count)
        .map(row -> Event.of(row, concept.apply(row)))
        .toList();
  }

  /** Holds for a path N, C, O of single edges. */
  public static Subgraph motif() {
    return new Subgraph(
        new Graph(
            List.of("N", "C", "O"),
            List.of(new Graph.Edge(0, 1, "single"), new Graph.Edge(1, 2, "single"))),
        false);
  }

  /** The rows that hold each connected subgraph, by its {@link #canonical} name. */
  public static Map<String, Set<Integer>> subgraphs(Snapshot data, int maxEdges) {
    Map<String, Set<Integer>> rows = new TreeMap<>();
    for (int row = 0; row < data.rowCount(); row++) {
      for (Graph part : parts(data.row(row).graph(), maxEdges)) {
        rows.computeIfAbsent(canonical(part), unused -> new TreeSet<>()).add(row);
      }
    }
    return rows;
  }

  /** Every node, and every connected set of edges. */
  public static List<Graph> parts(Graph graph, int maxEdges) {
    List<Graph> parts = new ArrayList<>();
    graph.nodes().forEach(label -> parts.add(new Graph(List.of(label), List.of())));
    for (int mask = 1; mask < 1 << graph.edges().size(); mask++) {
      List<Graph.Edge> edges =
          BitSet.valueOf(new long[] {mask}).stream().mapToObj(graph.edges()::get).toList();
      List<Integer> nodes = new ArrayList<>(List.of(edges.get(0).from()));
      for (int i = 0; i < nodes.size(); i++) {
        int node = nodes.get(i);
        edges.stream()
            .filter(edge -> edge.from() == node || edge.to() == node)
            .map(edge -> edge.from() + edge.to() - node)
            .filter(other -> !nodes.contains(other))
            .forEachOrdered(nodes::add);
      }
      if (edges.size() <= maxEdges
          && edges.stream().allMatch(edge -> nodes.contains(edge.from()))) {
        parts.add(renumbered(graph.nodes(), edges, nodes));
      }
    }
    return parts;
  }

  /** The least spelling over all orders of the nodes, so it is equal just for isomorphic graphs. */
  public static String canonical(Graph graph) {
    return leastSpelling(graph, List.of());
  }

  private static String leastSpelling(Graph graph, List<Integer> order) {
    List<Integer> rest =
        IntStream.range(0, graph.nodes().size())
            .boxed()
            .filter(node -> !order.contains(node))
            .toList();
    if (rest.isEmpty()) {
      Graph ordered = renumbered(graph.nodes(), graph.edges(), order);
      return ordered.nodes()
          + ordered.edges().stream()
              .map(edge -> edge.from() + edge.label() + edge.to())
              .sorted()
              .toList()
              .toString();
    }
    String label = Collections.min(rest.stream().map(graph.nodes()::get).toList());
    return Collections.min(
        rest.stream()
            .filter(node -> graph.nodes().get(node).equals(label))
            .map(
                node ->
                    leastSpelling(graph, Stream.concat(order.stream(), Stream.of(node)).toList()))
            .toList());
  }

  private static Graph renumbered(
      List<String> labels, List<Graph.Edge> edges, List<Integer> order) {
    List<Graph.Edge> moved = new ArrayList<>();
    for (Graph.Edge edge : edges) {
      int a = order.indexOf(edge.from());
      int b = order.indexOf(edge.to());
      moved.add(new Graph.Edge(Math.min(a, b), Math.max(a, b), edge.label()));
    }
    return new Graph(order.stream().map(labels::get).toList(), moved);
  }
}
