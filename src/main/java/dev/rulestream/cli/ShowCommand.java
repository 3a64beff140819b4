package dev.rulestream.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rulestream.model.Model;
import dev.rulestream.model.Provenance;
import dev.rulestream.model.Words;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "show", description = "Print a model's rules in words, and how it was trained.")
final class ShowCommand implements Runnable {
  static final String MODEL_HELP = "A model file, as 'train' writes it.";

  private final Console console;

  @Parameters(index = "0", paramLabel = "MODEL", description = MODEL_HELP)
  private Path modelFile;

  @Option(
      names = "--json",
      description = "Print the whole model as JSON, with its words under 'text'.")
  private boolean json;

  ShowCommand(Console console) {
    this.console = console;
  }

  /** As in {@code sbrl, 4 rules with 7 conditions, from 435 rows}. */
  static String headline(Model model) {
    int conditions = Trial.conditions(model);
    String size =
        conditions > 0 || model.form().size() == 0
            ? count(model.form().size(), "rule") + " with " + count(conditions, "condition")
            : count(model.form().size(), "part");
    return model.provenance().learner()
        + ", "
        + size
        + ", from "
        + count(model.provenance().rows(), "row");
  }

  @Override
  public void run() {
    ModelFile stored = ModelFile.read(modelFile);
    Model model = stored.model();
    if (json) {
      ObjectNode tree = stored.toTree();
      model.describe().forEach(tree.putArray("text")::add);
      console.print(tree);
      return;
    }
    console.print(List.of(headline(model), ""));
    console.print(model.describe());
    console.print(facts(model).lines());
  }

  private static Table facts(Model model) {
    Provenance provenance = model.provenance();
    Table table = new Table(2).row().row("Provenance").row("  task", model.task().toString());
    if (!model.classes().isEmpty()) {
      table.row(
          "  classes",
          model.classes().stream().map(Words::quote).collect(Collectors.joining(", ")));
    }
    table
        .row("  seed", Long.toString(provenance.seed()))
        .row("  trained by", "rulestream " + provenance.library());
    addSection(table, "Settings", provenance.settings());
    addSection(table, "Diagnostics", model.diagnostics());
    return table;
  }

  private static void addSection(Table table, String title, Map<String, String> values) {
    if (!values.isEmpty()) {
      table.row().row(title);
      values.forEach((name, value) -> table.row("  " + name, value));
    }
  }

  private static String count(int count, String noun) {
    return Figure.Unit.COUNT.format(count) + " " + noun + (count == 1 ? "" : "s");
  }
}
