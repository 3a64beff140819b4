package dev.rulestream.learn.rules;

import dev.rulestream.data.Column;
import dev.rulestream.data.Snapshot;
import dev.rulestream.model.Condition;
import dev.rulestream.model.Rule;
import dev.rulestream.optim.Budget;
import dev.rulestream.search.Binarizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.roaringbitmap.BitSetUtil;
import org.roaringbitmap.RoaringBitmap;

/**
 * Mines the pool of a rule list. Thresholds make far too many conjunctions frequent to keep them
 * all, and the most frequent say the least. So it walks down a list and, at each position, grows
 * the frequent conjunctions that tell most about the rows still open there.
 */
@SuppressWarnings("ArrayRecordComponent") // These records are never compared.
final class AntecedentMiner {
  /** How many conjunctions of each length are kept at a position, by each of the two merits. */
  private static final int WIDTH = 3;

  private static final int MOST_POSITIONS = 150;

  /** Roughly what the prior charges for a rule and for each of its conditions, in nats. */
  private static final double RULE_COST = 4;

  private static final double CONDITION_COST = 1;

  /** The pool, and a first list over it. */
  record Mined(List<Antecedent> pool, int[] list) {}

  private record Question(Condition condition, long[] cover) {}

  private record Conjunction(Rule rule, long[] cover) {}

  /**
   * A conjunction with one more condition.
   *
   * @param gain how much better it explains the rows it captures than the open rows' shares do
   * @param purity its log posterior for each row captured, which a covering list wants high
   */
  private record Extension(Conjunction parent, Question question, double gain, double purity) {
    Conjunction joined() {
      return new Conjunction(
          parent.rule().and(question.condition()),
          ClassTally.and(parent.cover(), question.cover()));
    }
  }

  private static final Comparator<Extension> BY_GAIN = Comparator.comparingDouble(e -> -e.gain());
  private static final Comparator<Extension> BY_PURITY =
      Comparator.comparingDouble(e -> -e.purity());

  private final Snapshot data;
  private final ClassTally tally;
  private final DirichletPrior prior;
  private final int maxConditions;
  private final double[] leastCounts;
  private final List<List<Question>> questionsByColumn;

  /** A conjunction is frequent if it covers {@code minSupport} of the weight of some class. */
  AntecedentMiner(
      Snapshot data, DirichletPrior prior, int quantiles, int maxConditions, double minSupport) {
    this.data = data;
    this.prior = prior;
    this.maxConditions = maxConditions;
    tally = new ClassTally(data);
    leastCounts = Arrays.stream(data.classWeights()).map(weight -> weight * minSupport).toArray();
    questionsByColumn = data.columns().stream().map(column -> ask(column, quantiles)).toList();
  }

  private List<Question> ask(Column column, int quantiles) {
    return Binarizer.literals(data.withColumns(List.of(column)), quantiles, Binarizer.Negations.ALL)
        .stream()
        .map(literal -> new Question(literal.condition(), tally.words(literal.cover())))
        .toList();
  }

  /** Follows the guide's rules as far as they go, and then covers the open rows greedily. */
  Mined mine(List<Rule> guide, Budget budget) {
    Map<RoaringBitmap, Rule> pool = new LinkedHashMap<>();
    List<RoaringBitmap> list = new ArrayList<>();
    Map<Condition, RoaringBitmap> known = new HashMap<>();
    long[] open = tally.allRows();
    for (Rule rule : guide) {
      RoaringBitmap cover = rule.cover(data, known);
      if (!cover.isEmpty() && !list.contains(cover)) {
        grow(open, pool, budget);
        pool.merge(cover, rule, AntecedentMiner::shorter);
        list.add(cover);
        ClassTally.andNot(open, tally.words(cover), open);
      }
    }
    while (list.size() < MOST_POSITIONS) {
      Optional<Extension> next = grow(open, pool, budget);
      if (next.isEmpty()) {
        break;
      }
      long[] cover = next.get().joined().cover();
      list.add(BitSetUtil.bitmapOf(cover));
      ClassTally.andNot(open, cover, open);
    }
    List<RoaringBitmap> covers = List.copyOf(pool.keySet());
    return new Mined(
        pool.entrySet().stream().map(e -> new Antecedent(e.getValue(), e.getKey())).toList(),
        list.stream().mapToInt(covers::indexOf).toArray());
  }

  /** Adds one beam search to the pool, and returns its purest rule that is worth its cost. */
  private Optional<Extension> grow(long[] open, Map<RoaringBitmap, Rule> pool, Budget budget) {
    double[] logShares =
        Arrays.stream(prior.posteriorMean(tally.count(open)).toArray()).map(Math::log).toArray();
    List<Extension> kept = new ArrayList<>();
    List<Conjunction> beam = List.of(new Conjunction(Rule.ALWAYS, tally.allRows()));
    for (int length = 1; length <= maxConditions; length++) {
      List<Extension> extensions = new ArrayList<>();
      for (Conjunction parent : beam) {
        extend(parent, open, logShares, extensions, budget);
      }
      Map<RoaringBitmap, Conjunction> level = new LinkedHashMap<>();
      keep(extensions, BY_GAIN, level, kept);
      keep(extensions, BY_PURITY, level, kept);
      level.forEach((cover, found) -> pool.merge(cover, found.rule(), AntecedentMiner::shorter));
      beam = List.copyOf(level.values());
    }
    return kept.stream().filter(extension -> extension.gain() > 0).min(BY_PURITY);
  }

  private static void keep(
      List<Extension> extensions,
      Comparator<Extension> merit,
      Map<RoaringBitmap, Conjunction> level,
      List<Extension> kept) {
    extensions.sort(merit);
    int full = level.size() + WIDTH;
    for (int i = 0; i < extensions.size() && level.size() < full; i++) {
      Conjunction joined = extensions.get(i).joined();
      if (level.putIfAbsent(BitSetUtil.bitmapOf(joined.cover()), joined) == null) {
        kept.add(extensions.get(i));
      }
    }
  }

  /** Each column offers only its best by each merit, or near thresholds would fill the beam. */
  private void extend(
      Conjunction parent, long[] open, double[] logShares, List<Extension> found, Budget budget) {
    long[] rows = ClassTally.and(parent.cover(), open);
    double parentWeight = ClassTally.total(tally.count(rows));
    double cost = RULE_COST + CONDITION_COST * (parent.rule().size() + 1);
    double[] counts = new double[tally.classCount()];
    for (int column = 0; column < questionsByColumn.size() && !budget.expired(); column++) {
      List<Extension> offers = new ArrayList<>();
      for (Question question : questionsByColumn.get(column)) {
        double weight = ClassTally.total(tally.count(rows, question.cover(), counts));
        if (weight > 0 && weight < parentWeight && isFrequent(parent, question, counts)) {
          double score = prior.logLikelihood(counts) - cost;
          offers.add(
              new Extension(parent, question, score - dot(counts, logShares), score / weight));
        }
      }
      if (!offers.isEmpty()) {
        found.add(Collections.min(offers, BY_GAIN));
        found.add(Collections.min(offers, BY_PURITY));
      }
    }
  }

  /** Support counts all rows, but the open ones often settle it. */
  private boolean isFrequent(Conjunction parent, Question question, double[] openCounts) {
    return isFrequent(openCounts)
        || isFrequent(tally.count(parent.cover(), question.cover(), new double[openCounts.length]));
  }

  private boolean isFrequent(double[] counts) {
    for (int k = 0; k < counts.length; k++) {
      if (counts[k] >= leastCounts[k]) {
        return true;
      }
    }
    return false;
  }

  private static double dot(double[] counts, double[] logShares) {
    double sum = 0;
    for (int k = 0; k < counts.length; k++) {
      sum += counts[k] * logShares[k];
    }
    return sum;
  }

  private static Rule shorter(Rule first, Rule second) {
    return second.size() < first.size() ? second : first;
  }
}
