package dev.rulestream.bench;

import dev.rulestream.data.Event;
import dev.rulestream.data.Features;
import dev.rulestream.data.Targets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Events of one shape as the peers take them: all numbers, with every category and class known. */
final class CodedRows {
  final List<String> fields;
  final List<String> classes;

  /** For each field its categories, or none if it is numeric. */
  final List<List<String>> categories = new ArrayList<>();

  /** NaN is missing. */
  final double[][] values;

  final int[] labels;

  CodedRows(List<Event> events) {
    fields = events.get(0).features().names().asList();
    classes = Targets.ordered(events.stream().map(Event::label).toList());
    labels = events.stream().mapToInt(event -> classes.indexOf(event.label())).toArray();
    values = new double[events.size()][fields.size()];
    for (int field = 0; field < fields.size(); field++) {
      code(events, field);
    }
  }

  int size() {
    return labels.length;
  }

  private void code(List<Event> events, int field) {
    boolean numeric = events.stream().allMatch(event -> event.features().textAt(field) == null);
    Map<String, Integer> codes = new LinkedHashMap<>();
    for (int row = 0; row < values.length; row++) {
      Features features = events.get(row).features();
      String category = numeric ? null : features.categoryAt(field);
      values[row][field] =
          category == null
              ? features.numberAt(field)
              : codes.computeIfAbsent(category, unused -> codes.size());
    }
    categories.add(List.copyOf(codes.keySet()));
  }
}
