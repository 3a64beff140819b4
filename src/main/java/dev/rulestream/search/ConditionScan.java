package dev.rulestream.search;

import dev.rulestream.data.CategoricalColumn;
import dev.rulestream.data.Column;
import dev.rulestream.data.NumericColumn;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;

/** One pass over the conditions of a histogram. A set of categories may come more than once. */
final class ConditionScan {
  private final Histogram histogram;
  private final boolean bothSides;
  private final Consumer<Candidate> visitor;
  private final Candidate candidate;
  private final int missingRows;
  private final int presentRows;
  private final double[] present;

  /** The sums over the bins gathered so far: those below a cut, or a set of categories. */
  private final double[] gathered;

  private int gatheredRows;

  ConditionScan(Histogram histogram, boolean bothSides, Consumer<Candidate> visitor) {
    this.histogram = histogram;
    this.bothSides = bothSides;
    this.visitor = visitor;
    this.candidate = new Candidate(histogram.column(), histogram.width());
    this.missingRows = histogram.count(Column.MISSING_BIN);
    this.presentRows = histogram.rowCount() - missingRows;
    this.gathered = new double[histogram.width()];
    for (int bin = 1; bin < histogram.column().binCount(); bin++) {
      gather(bin);
    }
    this.present = gathered.clone();
  }

  void run() {
    clear();
    if (missingRows > 0 && presentRows > 0) {
      candidate.moveTo(BinTest.NO_CUT, List.of());
      visit(false, true, true);
      if (bothSides) {
        visit(true, false, false);
      }
    }
    if (histogram.column() instanceof NumericColumn numbers) {
      scanCuts(numbers);
    } else if (histogram.column() instanceof CategoricalColumn categories) {
      scanCategories(categories);
    }
  }

  private void scanCuts(NumericColumn column) {
    int lastFilled = 0;
    for (int bin = 1; bin < column.binCount(); bin++) {
      if (histogram.count(bin) == 0) {
        continue;
      }
      if (lastFilled > 0) {
        // The cuts between two filled bins part the rows alike; the middle one leaves most room.
        candidate.moveTo((lastFilled + bin - 1) / 2, List.of());
        visitSides(false);
      }
      gather(bin);
      lastFilled = bin;
    }
  }

  /**
   * Tries each category alone, then both ends of the categories in order of each statistic's share.
   * Short of the cap on its size, the best set is among these for a linear gain of one statistic
   * and for a convex gain of two (Fisher, 1958).
   */
  private void scanCategories(CategoricalColumn column) {
    List<Integer> bins = new ArrayList<>();
    for (int bin = 1; bin <= column.categoryCount(); bin++) {
      if (histogram.count(bin) > 0) {
        bins.add(bin);
        visitSet(List.of(bin));
      }
    }
    int largest = Math.min(Histogram.MAX_NAMED_CATEGORIES, bins.size());
    double[] keys = new double[column.binCount()];
    for (int statistic = 0; statistic < histogram.width() && largest > 1; statistic++) {
      for (int bin : bins) {
        keys[bin] = sortKey(bin, statistic);
      }
      bins.sort(Comparator.comparingDouble(bin -> keys[bin]));
      for (int size = 2; size <= largest; size++) {
        visitSet(List.copyOf(bins.subList(0, size)));
        visitSet(List.copyOf(bins.subList(bins.size() - size, bins.size())));
      }
    }
  }

  /** For a gradient and a weight this orders as their ratio does, whichever comes first. */
  private double sortKey(int bin, int statistic) {
    if (histogram.width() == 1) {
      return histogram.sum(bin, statistic);
    }
    double magnitude = 0;
    for (int k = 0; k < histogram.width(); k++) {
      magnitude += Math.abs(histogram.sum(bin, k));
    }
    return magnitude == 0 ? 0 : histogram.sum(bin, statistic) / magnitude;
  }

  private void visitSet(List<Integer> members) {
    clear();
    members.forEach(this::gather);
    candidate.moveTo(BinTest.NO_CUT, members);
    visitSides(true);
  }

  /**
   * {@code gatheredPass}: whether the plain condition holds on the gathered bins, or on the rest.
   */
  private void visitSides(boolean gatheredPass) {
    if (gatheredRows == 0 || gatheredRows == presentRows) {
      return;
    }
    visitSide(false, gatheredPass);
    if (bothSides) {
      visitSide(true, !gatheredPass);
    }
  }

  private void visitSide(boolean negated, boolean takesGathered) {
    visit(negated, takesGathered, false);
    if (missingRows > 0) {
      visit(negated, takesGathered, true);
    }
  }

  private void visit(boolean negated, boolean takesGathered, boolean takesMissing) {
    double[] withGathered = takesGathered ? candidate.inside() : candidate.outside();
    double[] withRest = takesGathered ? candidate.outside() : candidate.inside();
    double[] withMissing = takesMissing ? candidate.inside() : candidate.outside();
    for (int k = 0; k < gathered.length; k++) {
      withGathered[k] = gathered[k];
      withRest[k] = present[k] - gathered[k];
      withMissing[k] += histogram.sum(Column.MISSING_BIN, k);
    }
    int rows = takesGathered ? gatheredRows : presentRows - gatheredRows;
    candidate.takeSide(negated, takesMissing, takesMissing ? rows + missingRows : rows);
    visitor.accept(candidate);
  }

  private void gather(int bin) {
    gatheredRows += histogram.count(bin);
    for (int k = 0; k < gathered.length; k++) {
      gathered[k] += histogram.sum(bin, k);
    }
  }

  private void clear() {
    Arrays.fill(gathered, 0);
    gatheredRows = 0;
  }
}
