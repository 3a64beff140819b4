package dev.rulestream.data;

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

  private CategoricalColumn(String name, short[] bins, List<String> categories) {
    super(name, bins);
    this.categories = categories;
  }

  static CategoricalColumn of(String name, @Nullable String[] values) {
    Map<String, Integer> counts = new HashMap<>();
    for (String value : values) {
      if (value != null) {
        counts.merge(value, 1, Integer::sum);
      }
    }
    List<String> categories =
        counts.entrySet().stream()
            .filter(entry -> entry.getValue() > 1 || counts.size() <= FEW_CATEGORIES)
            .sorted(
                Map.Entry.<String, Integer>comparingByValue()
                    .reversed()
                    .thenComparing(Map.Entry.comparingByKey()))
            .limit(MAX_CATEGORIES)
            .map(Map.Entry::getKey)
            .toList();
    Map<String, Integer> binOf = new HashMap<>();
    categories.forEach(category -> binOf.put(category, binOf.size() + 1));
    short[] bins = new short[values.length];
    for (int row = 0; row < values.length; row++) {
      if (values[row] != null) {
        bins[row] = binOf.getOrDefault(values[row], categories.size() + 1).shortValue();
      }
    }
    return new CategoricalColumn(name, bins, categories);
  }

  /** The category of a bin from 1 to {@link #categoryCount}. */
  public String category(int bin) {
    return categories.get(bin - 1);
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
    return new CategoricalColumn(name(), binsOf(rows), categories);
  }
}
