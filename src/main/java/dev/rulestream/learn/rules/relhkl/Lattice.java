package dev.rulestream.learn.rules.relhkl;

import static java.util.Objects.requireNonNull;

import dev.rulestream.model.Covers;
import dev.rulestream.model.Rule;
import dev.rulestream.search.Literal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.roaringbitmap.BitSetUtil;

/** The active set W: conjunctions of propositions, each of which has all its subsets in the set. */
final class Lattice {
  /**
   * A conjunction and the rows that it covers.
   *
   * @param propositions their positions, ascending
   */
  record Node(List<Integer> propositions, BitSet cover) {}

  private final List<Literal> propositions;
  private final List<BitSet> covers;
  private final double depthBase;
  private final List<Node> nodes = new ArrayList<>();
  private final Map<List<Integer>, Integer> positions = new HashMap<>();
  private final List<int[]> ancestors = new ArrayList<>();

  /** Holds only the empty conjunction, at position 0. */
  Lattice(List<Literal> propositions, int rowCount, double depthBase) {
    this.propositions = propositions;
    this.depthBase = depthBase;
    covers = propositions.stream().map(literal -> BitSetUtil.bitsetOf(literal.cover())).toList();
    append(new Node(List.of(), BitSetUtil.bitsetOf(Covers.all(rowCount))));
  }

  List<Literal> propositions() {
    return propositions;
  }

  List<Node> nodes() {
    return Collections.unmodifiableList(nodes);
  }

  int size() {
    return nodes.size();
  }

  /** A(w): the positions of a node's subsets, its own included. */
  int[] ancestors(int node) {
    return ancestors.get(node);
  }

  double depthBase() {
    return depthBase;
  }

  /** d_v, which makes long rules dear. */
  double depthWeight(Node node) {
    return Math.pow(depthBase, node.propositions().size());
  }

  Rule rule(Node node) {
    return new Rule(
        node.propositions().stream().map(p -> propositions.get(p).condition()).toList());
  }

  /** Adds a conjunction and those of its subsets that are missing, and returns its position. */
  int include(List<Integer> conjunction) {
    Integer known = positions.get(conjunction);
    if (known != null) {
      return known;
    }
    List<Integer> parents = parents(conjunction).stream().map(this::include).toList();
    append(new Node(conjunction, narrowed(nodes.get(parents.get(0)), conjunction.get(0))));
    return size() - 1;
  }

  /** The conjunctions outside the set whose proper subsets are all inside. Some row meets each. */
  List<Node> candidates() {
    List<Node> found = new ArrayList<>();
    BitSet alone = new BitSet();
    nodes.forEach(node -> node.propositions().forEach(alone::set));
    for (Node node : nodes) {
      List<Integer> stem = node.propositions();
      for (int p = stem.isEmpty() ? 0 : stem.get(stem.size() - 1) + 1;
          p < propositions.size();
          p++) {
        if (!stem.isEmpty() && !alone.get(p)) {
          continue;
        }
        List<Integer> longer = new ArrayList<>(stem);
        longer.add(p);
        if (!positions.containsKey(longer)
            && parents(longer).stream().allMatch(positions::containsKey)) {
          found.add(new Node(longer, narrowed(node, p)));
        }
      }
    }
    found.removeIf(node -> node.cover().isEmpty());
    return found;
  }

  /** Whether a candidate covers the same rows as one of its subsets. */
  boolean repeatsAParent(Node candidate) {
    return parentPositions(candidate)
        .anyMatch(parent -> nodes.get(parent).cover().equals(candidate.cover()));
  }

  private void append(Node node) {
    IntStream above = parentPositions(node).flatMap(parent -> Arrays.stream(ancestors.get(parent)));
    ancestors.add(IntStream.concat(above, IntStream.of(size())).distinct().toArray());
    positions.put(node.propositions(), size());
    nodes.add(node);
  }

  private IntStream parentPositions(Node node) {
    return parents(node.propositions()).stream()
        .mapToInt(parent -> requireNonNull(positions.get(parent)));
  }

  /** Without the first proposition, then without the second, and so on. */
  private static List<List<Integer>> parents(List<Integer> conjunction) {
    List<List<Integer>> parents = new ArrayList<>();
    for (int left = 0; left < conjunction.size(); left++) {
      parents.add(new ArrayList<>(conjunction));
      parents.get(left).remove(left);
    }
    return parents;
  }

  private BitSet narrowed(Node node, int proposition) {
    BitSet cover = (BitSet) node.cover().clone();
    cover.and(covers.get(proposition));
    return cover;
  }
}
