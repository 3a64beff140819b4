package dev.rulestream.search.graph;

import dev.rulestream.data.Graph;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.SortedMap;
import java.util.stream.IntStream;

/**
 * A connected pattern, as the edges in the order that one depth-first walk meets them (Yan and Han,
 * gSpan, 2002). Labels are numbers. Of all the codes of a pattern only the least is kept.
 */
record DfsCode(List<Integer> nodeLabels, List<Step> steps) {
  /**
   * One more edge: forward to a new node, or back from the newest node. Steps that extend the same
   * code are ordered as gSpan orders them.
   */
  record Step(int from, int to, int edgeLabel, int toLabel) implements Comparable<Step> {
    private static final Comparator<Step> ORDER =
        Comparator.comparingInt(Step::to)
            .thenComparingInt(step -> -step.from())
            .thenComparingInt(Step::edgeLabel)
            .thenComparingInt(Step::toLabel);

    boolean isForward() {
      return to > from;
    }

    @Override
    public int compareTo(Step other) {
      return ORDER.compare(this, other);
    }
  }

  static DfsCode ofNode(int label) {
    return new DfsCode(List.of(label), List.of());
  }

  DfsCode then(Step step) {
    return new DfsCode(
        step.isForward() ? appended(nodeLabels, step.toLabel()) : nodeLabels,
        appended(steps, step));
  }

  Step lastStep() {
    return steps.get(steps.size() - 1);
  }

  /** The nodes from which the code may grow: from the newest back to the first. */
  int[] rightmostPath() {
    IntStream.Builder path = IntStream.builder();
    int node = nodeLabels.size() - 1;
    path.add(node);
    for (int i = steps.size() - 1; i >= 0; i--) {
      if (steps.get(i).isForward() && steps.get(i).to() == node) {
        node = steps.get(i).from();
        path.add(node);
      }
    }
    return path.build().toArray();
  }

  /** For each node, whether a backward step may reach it. */
  boolean[] backwardTargets() {
    int newest = nodeLabels.size() - 1;
    boolean[] open = new boolean[nodeLabels.size()];
    Arrays.stream(rightmostPath()).forEach(node -> open[node] = true);
    for (Step step : steps) {
      if (step.from() == newest || step.to() == newest) {
        open[Math.min(step.from(), step.to())] = false;
      }
    }
    return open;
  }

  /** Walks the pattern itself, always by the least step, and checks that this gives this code. */
  boolean isMinimal(SearchEffort effort) {
    if (Collections.min(nodeLabels) < nodeLabels.get(0)) {
      return false;
    }
    CodedGraph[] self = {CodedGraph.of(this)};
    DfsCode prefix = ofNode(nodeLabels.get(0));
    Embeddings embeddings = Embeddings.ofNode(self, new int[] {0}, nodeLabels.get(0), effort);
    for (Step step : steps) {
      SortedMap<Step, int[]> options = embeddings.extensions(prefix, effort);
      if (!options.headMap(step).isEmpty()) {
        return false;
      }
      embeddings = embeddings.follow(step, effort);
      prefix = prefix.then(step);
    }
    return true;
  }

  Graph toGraph(List<String> labels) {
    return new Graph(
        nodeLabels.stream().map(labels::get).toList(),
        steps.stream()
            .map(step -> new Graph.Edge(step.from(), step.to(), labels.get(step.edgeLabel())))
            .toList());
  }

  private static <T> List<T> appended(List<T> items, T item) {
    List<T> longer = new ArrayList<>(items.size() + 1);
    longer.addAll(items);
    longer.add(item);
    return longer;
  }
}
