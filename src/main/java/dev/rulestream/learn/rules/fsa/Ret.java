package dev.rulestream.learn.rules.fsa;

import com.google.auto.service.AutoService;
import dev.rulestream.data.Snapshot;
import dev.rulestream.data.Task;
import dev.rulestream.learn.Fit;
import dev.rulestream.learn.Learner;
import dev.rulestream.learn.LearnerInfo;
import dev.rulestream.learn.Training;
import dev.rulestream.model.Condition;
import dev.rulestream.model.Covers;
import dev.rulestream.model.Rule;
import dev.rulestream.model.WeightedRule;
import dev.rulestream.settings.Setting;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.roaringbitmap.RoaringBitmap;

/**
 * Relevant Ensemble of Trees (Dawer, 2018, chapter 2): boosts a large pool of trees, and keeps k of
 * them by {@link Annealing} while it learns their leaf values anew.
 *
 * <p>The paper's step sizes belong to its data sets; ours is one over the loss's Lipschitz
 * constant. A warm start puts the old trees into the pool, where they compete from zero like the
 * others.
 */
@AutoService(Learner.class)
public final class Ret implements Learner {
  /** How the pool is grown: by a single chain or multiple ones, of a single depth or multiple. */
  enum Variant {
    MCMD,
    MCSD,
    SCSD,
    /** "FSA on trees", which needs the leaf values of a single chain. */
    SCSD_TREES
  }

  static final Setting<Integer> TREES =
      Setting.integer(
          "trees",
          10,
          1,
          10_000,
          "How many trees to keep (k), for each class if there are more than two.");
  static final Setting<Variant> VARIANT =
      Setting.choice(
          "variant",
          Variant.MCMD,
          "Multiple chains of multiple depths or a single depth, or a single chain. scsd-trees scales each tree as a whole in place of refitting its leaves.");

  @Override
  public LearnerInfo info() {
    return LearnerInfo.classifier(
            "ret",
            "Picks a fixed number of small trees from a boosted pool and refits them together: near boosting's accuracy with far fewer trees.",
            Selection.PAPER,
            Selection.settings(TREES, VARIANT))
        .forTasks(Task.CLASSIFICATION, Task.REGRESSION);
  }

  @Override
  public Fit fit(Training training) {
    int depth = training.get(Selection.DEPTH);
    TreePool pool =
        switch (training.get(VARIANT)) {
          case MCMD -> Selection.mixedDepths(training);
          case MCSD -> new TreePool(training.get(Selection.CHAINS), depth, depth);
          case SCSD, SCSD_TREES -> new TreePool(1, depth, depth);
        };
    return new Selection(pool, training.get(TREES), Ret::members).fit(training);
  }

  private static List<? extends Member> members(Training training, List<ValuedTree> grown) {
    List<ValuedTree> trees =
        Stream.concat(previousTrees(training).stream(), grown.stream()).toList();
    if (training.get(VARIANT) == Variant.SCSD_TREES) {
      return trees;
    }
    Map<Set<Rule>, Leaves> distinct = new LinkedHashMap<>();
    trees.forEach(tree -> distinct.putIfAbsent(Set.copyOf(tree.leaves().rules()), tree.leaves()));
    return List.copyOf(distinct.values());
  }

  /**
   * A rule sum lists its rules tree by tree, so a rule that overlaps those before starts a tree.
   */
  static List<ValuedTree> previousTrees(Training training) {
    Snapshot data = training.data();
    Map<Condition, RoaringBitmap> covers = new HashMap<>();
    List<List<WeightedRule>> trees = new ArrayList<>();
    RoaringBitmap taken = Covers.all(data.rowCount());
    for (WeightedRule leaf : training.previousSum().rules()) {
      RoaringBitmap cover = leaf.rule().cover(data, covers);
      if (RoaringBitmap.intersects(taken, cover)) {
        trees.add(new ArrayList<>());
        taken.clear();
      }
      if (!cover.isEmpty()) {
        trees.get(trees.size() - 1).add(leaf);
        taken.or(cover);
      }
    }
    return trees.stream()
        .map(
            leaves ->
                new ValuedTree(
                    new Leaves(leaves.stream().map(WeightedRule::rule).toList(), data, covers),
                    valuesOf(leaves)))
        .toList();
  }

  private static double[] valuesOf(List<WeightedRule> leaves) {
    double[] values =
        leaves.stream()
            .map(WeightedRule::weights)
            .mapToDouble(weights -> weights.size() == 1 ? weights.get(0) : weights.lead(1, 0))
            .toArray();
    return Arrays.copyOf(values, values.length + 1);
  }
}
