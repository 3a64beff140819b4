package dev.rulestream.data;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Categories, one a bin, most frequent first. The last bin holds those too rare to name. */
public final class CategoricalColumn extends Column {
  private static final int MAX_CATEGORIES = 1_000;

  /** Past this many categories, one seen only once is taken for an id or free text. */
  private static final int FEW_CATEGORIES = 32;

  private final List<String> categories;
  private final Map<String, Tally> tallies;

  private CategoricalColumn(
      String name, short[] bins, List<String> categories, Map<String, Tally> tallies) {
    super(name, bins);
    this.tallies = tallies;
    this.categories = categories;
  }

  private static final class Tally {
    final String category;
    int rows;
    short bin;

    Tally(String category) {
      this.category = category;
    }
  }

  static CategoricalColumn of(String name, @Nullable String[] values) {
    Map<String, Tally> tallies = new HashMap<>();
    @Nullable Tally[] byRow = new Tally[values.length];
    for (int row = 0; row < values.length; row++) {
      if (values[row] != null) {
        Tally tally = tallies.computeIfAbsent(values[row], Tally::new);
        tally.rows++;
        byRow[row] = tally;
      }
    }
    List<String> categories = assignBins(new ArrayList<>(tallies.values()));
    short[] bins = new short[values.length];
    for (int row = 0; row < values.length; row++) {
      Tally tally = byRow[row];
      bins[row] = tally == null ? MISSING_BIN : tally.bin;
    }
    tallies.values().removeIf(tally -> tally.bin > categories.size());
    return new CategoricalColumn(name, bins, categories, tallies);
  }

  /** Returns the categories that get a bin of their own. */
  private static List<String> assignBins(List<Tally> tallies) {
    tallies.sort((a, b) -> a.rows == b.rows ? a.category.compareTo(b.category) : b.rows - a.rows);
    List<String> named = new ArrayList<>();
    for (Tally tally : tallies) {
      tally.bin = (short) (named.size() + 1);
      if (named.size() < MAX_CATEGORIES && (tally.rows > 1 || tallies.size() <= FEW_CATEGORIES)) {
        named.add(tally.category);
      }
    }
    return named;
  }

  /** The category of a bin from 1 to {@link #categoryCount}. */
  public String category(int bin) {
    return categories.get(bin - 1);
  }

  /** The bin of a category, which is {@link #otherBin} if it has none of its own. */
  public int binOf(String category) {
    Tally tally = tallies.get(category);
    return tally == null ? otherBin() : tally.bin;
  }

  public int categoryCount() {
    return categories.size();
  }

  /** The bin of rare categories. A condition can take it in only by negation. */
  public int otherBin() {
    return categories.size() + 1;
  }

  @Override
  public int binCount() {
    return categories.size() + 2;
  }

  @Override
  CategoricalColumn subset(int[] rows) {
    return new CategoricalColumn(name(), binsOf(rows), categories, tallies);
  }
}
