package dev.rulestream.data;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Turns rows into columns with no schema given. A field is numeric if most of its values are
 * numbers, and its texts then count as missing. Fields that never vary are left out.
 */
final class Columns {
  /** The most frequent fields are kept, so that ever-new field names cannot exhaust the heap. */
  private static final int MAX_COLUMNS = 2_000;

  private static final int FEW_FIELDS = 100;

  private static final class Tally {
    int numbers;
    int texts;

    int total() {
      return numbers + texts;
    }
  }

  private Columns() {}

  /** In order of name, so that the order of an event's fields never changes a model. */
  static List<Column> of(List<Features> rows) {
    Map<String, Tally> tallies = tally(rows);
    int leastCount = tallies.size() <= FEW_FIELDS ? 1 : 2;
    return tallies.entrySet().stream()
        .filter(field -> field.getValue().total() >= leastCount)
        .sorted(Comparator.comparingInt(field -> -field.getValue().total()))
        .limit(MAX_COLUMNS)
        .sorted(Map.Entry.comparingByKey())
        .map(field -> column(field.getKey(), field.getValue(), rows))
        .filter(Column::varies)
        .toList();
  }

  private static Map<String, Tally> tally(List<Features> rows) {
    Map<String, Tally> tallies = new TreeMap<>();
    FieldNames shape = null;
    Tally[] byPosition = {};
    for (Features row : rows) {
      if (!row.names().equals(shape)) {
        shape = row.names();
        byPosition =
            shape.asList().stream()
                .map(name -> tallies.computeIfAbsent(name, unused -> new Tally()))
                .toArray(Tally[]::new);
      }
      for (int i = 0; i < byPosition.length; i++) {
        if (!Double.isNaN(row.numberAt(i))) {
          byPosition[i].numbers++;
        } else if (row.textAt(i) != null) {
          byPosition[i].texts++;
        }
      }
    }
    return tallies;
  }

  private static Column column(String name, Tally tally, List<Features> rows) {
    if (tally.numbers > tally.texts) {
      return NumericColumn.of(name, rows.stream().mapToDouble(row -> row.number(name)).toArray());
    }
    return CategoricalColumn.of(
        name, rows.stream().map(row -> row.category(name)).toArray(String[]::new));
  }
}
