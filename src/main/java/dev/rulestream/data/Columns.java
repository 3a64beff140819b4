package dev.rulestream.data;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Turns rows into columns with no schema given. A field is numeric if most of its values are
 * numbers, and its texts then count as missing. Fields that never vary are left out.
 */
final class Columns {
  /** The most frequent fields are kept, so that ever-new field names cannot exhaust the heap. */
  private static final int MAX_COLUMNS = 2_000;

  /** Past this many fields, one seen only once is left out. */
  private static final int FEW_FIELDS = 100;

  private static final class Tally {
    int numbers;
    int texts;

    /** The field's numbers by row, once it is known to be a numeric column. */
    double @Nullable [] values;

    /** The same for a categorical column. */
    @Nullable String @Nullable [] categories;

    int total() {
      return numbers + texts;
    }
  }

  private Columns() {}

  /** In order of name, so that the order of an event's fields never changes a model. */
  static List<Column> of(List<Features> rows, NumericColumn.Resolution resolution) {
    Map<String, Tally> tallies = new TreeMap<>();
    Tally[][] byRow = tally(rows, tallies);
    int leastCount = tallies.size() <= FEW_FIELDS ? 1 : 2;
    List<Map.Entry<String, Tally>> kept =
        tallies.entrySet().stream()
            .filter(field -> field.getValue().total() >= leastCount)
            .sorted(Comparator.comparingInt(field -> -field.getValue().total()))
            .limit(MAX_COLUMNS)
            .sorted(Map.Entry.comparingByKey())
            .toList();
    for (Map.Entry<String, Tally> field : kept) {
      Tally tally = field.getValue();
      if (tally.numbers > tally.texts) {
        tally.values = new double[rows.size()];
        Arrays.fill(tally.values, Double.NaN);
      } else {
        tally.categories = new String[rows.size()];
      }
    }
    for (int row = 0; row < byRow.length; row++) {
      copy(rows.get(row), byRow[row], row);
    }
    return kept.stream()
        .map(field -> column(field.getKey(), field.getValue(), resolution))
        .filter(Column::varies)
        .toList();
  }

  /** Returns for each row the tally of the field at each position. */
  private static Tally[][] tally(List<Features> rows, Map<String, Tally> tallies) {
    Tally[][] byRow = new Tally[rows.size()][];
    for (int row = 0; row < byRow.length; row++) {
      FieldNames shape = rows.get(row).names();
      byRow[row] =
          row > 0 && shape.equals(rows.get(row - 1).names())
              ? byRow[row - 1]
              : bind(shape, tallies);
      count(rows.get(row), byRow[row]);
    }
    return byRow;
  }

  private static Tally[] bind(FieldNames shape, Map<String, Tally> tallies) {
    return shape.asList().stream()
        .map(name -> tallies.computeIfAbsent(name, unused -> new Tally()))
        .toArray(Tally[]::new);
  }

  private static void count(Features event, Tally[] byPosition) {
    for (int i = 0; i < byPosition.length; i++) {
      if (!Double.isNaN(event.numberAt(i))) {
        byPosition[i].numbers++;
      } else if (event.textAt(i) != null) {
        byPosition[i].texts++;
      }
    }
  }

  private static void copy(Features event, Tally[] byPosition, int row) {
    for (int i = 0; i < byPosition.length; i++) {
      Tally tally = byPosition[i];
      if (tally.values != null) {
        tally.values[row] = event.numberAt(i);
      } else if (tally.categories != null) {
        tally.categories[row] = event.categoryAt(i);
      }
    }
  }

  private static Column column(String name, Tally tally, NumericColumn.Resolution resolution) {
    return tally.values != null
        ? NumericColumn.of(name, tally.values, resolution)
        : CategoricalColumn.of(name, requireNonNull(tally.categories));
  }
}
