package dev.rulestream.cli;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rulestream.data.Features;
import dev.rulestream.model.Model;
import dev.rulestream.model.ModelJson;
import dev.rulestream.model.Words;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds the fields that a model reads and a file never supplies, which would pass for missing. */
final class FieldCheck {
  private final Set<String> absent = new TreeSet<>();
  private final Set<String> withoutNumbers = new TreeSet<>();
  private final Set<String> withText = new HashSet<>();

  /** Every form names its fields alike in its stored form, whatever parts it has. */
  FieldCheck(Model model) {
    JsonNode tree = ModelJson.toTree(model).retain("form", "decision");
    for (JsonNode part : tree.findParents("field")) {
      absent.add(part.path("field").asText());
      if (part.path("test").asText().equals("threshold")
          || (part.has("fill") && !part.has("category"))) {
        withoutNumbers.add(part.path("field").asText());
      }
    }
  }

  void see(Features event) {
    absent.removeIf(field -> event.names().positionOf(field) >= 0);
    withoutNumbers.removeIf(field -> !Double.isNaN(event.number(field)));
    withoutNumbers.stream().filter(field -> event.category(field) != null).forEach(withText::add);
  }

  List<String> warnings() {
    return Stream.of(
            warning("the model reads fields that no row has", absent.stream()),
            warning(
                "the model needs numbers in fields that hold only text or categories",
                withoutNumbers.stream().filter(withText::contains)))
        .flatMap(Optional::stream)
        .toList();
  }

  private static Optional<String> warning(String problem, Stream<String> fields) {
    String names = fields.map(Words::quote).collect(Collectors.joining(", "));
    return names.isEmpty()
        ? Optional.empty()
        : Optional.of(problem + ", so they count as missing: " + names);
  }
}
