package dev.rulestream.cli;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rulestream.data.Event;
import dev.rulestream.data.Features;
import dev.rulestream.data.FieldRoles;
import dev.rulestream.model.Model;
import dev.rulestream.model.ModelJson;
import dev.rulestream.settings.InputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;

/**
 * A model as {@code train} writes it: the stored form of the model topic, plus how the fields were
 * read, so that a code such as {@code 01234} means at prediction what it meant in training.
 */
record ModelFile(Model model, FieldRoles roles) {
  private static final String FIELDS = "fields";

  /** Texts that only a field declared categorical can hold. Others read them as numbers or gaps. */
  private static final Pattern CODE = Pattern.compile("NA|-?\\d+(\\.\\d+)?([eE][-+]?\\d+)?");

  /** Those of a model's roles that bear on reading its features. */
  private record Fields(String id, String label, Set<String> categorical) {
    Fields {
      requireNonNull(id, "id");
      requireNonNull(label, "label");
      categorical = new TreeSet<>(categorical);
    }

    FieldRoles roles() {
      return new FieldRoles(id, label, "", "", "", Set.of(), categorical);
    }
  }

  /** A file may declare categories itself, as ARFF does, and that shows in its events. */
  static ModelFile trained(Model model, FieldRoles roles, List<Event> events) {
    Set<String> categorical = new HashSet<>(roles.categorical());
    for (Event event : events) {
      Features row = event.features();
      for (int i = 0; i < row.names().size(); i++) {
        String text = row.textAt(i);
        if (text != null
            && !categorical.contains(row.names().get(i))
            && CODE.matcher(text).matches()) {
          categorical.add(row.names().get(i));
        }
      }
    }
    return new ModelFile(model, new Fields(roles.id(), roles.label(), categorical).roles());
  }

  /** A model from the model topic does not say how its fields were read, and gets the defaults. */
  static ModelFile read(Path file) {
    try {
      ObjectMapper json = ModelJson.mapper().build();
      JsonNode tree = json.readTree(Files.readAllBytes(file));
      Model model = ModelJson.fromTree(tree);
      return new ModelFile(
          model,
          tree.hasNonNull(FIELDS)
              ? json.treeToValue(tree.get(FIELDS), Fields.class).roles()
              : FieldRoles.DEFAULT);
    } catch (java.nio.file.NoSuchFileException e) {
      throw new InputException(file + ": no such file", e);
    } catch (JsonProcessingException e) {
      throw new InputException(file + ": not a Rulestream model: " + ModelJson.cause(e), e);
    } catch (IOException e) {
      throw new InputException(file + ": cannot be read: " + e.getMessage(), e);
    } catch (InputException e) {
      throw new InputException(file + ": " + e.getMessage(), e);
    }
  }

  ObjectNode toTree() {
    return ModelJson.toTree(model)
        .set(
            FIELDS,
            new ObjectMapper()
                .valueToTree(new Fields(roles.id(), roles.label(), roles.categorical())));
  }
}
