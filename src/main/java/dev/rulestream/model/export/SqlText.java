package dev.rulestream.model.export;

import dev.rulestream.data.Numbers;
import dev.rulestream.model.Words;
import dev.rulestream.model.export.Formula.Branch;
import dev.rulestream.model.export.Formula.Call;
import dev.rulestream.model.export.Formula.Choice;
import dev.rulestream.model.export.Formula.Constant;
import dev.rulestream.model.export.Formula.Guarded;
import dev.rulestream.model.export.Formula.Name;
import dev.rulestream.model.export.Formula.Operator;
import dev.rulestream.model.export.Formula.Text;
import dev.rulestream.settings.InputException;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Spells formulas in standard SQL, with one rule a line. */
final class SqlText {
  static final String TABLE = "events";

  private static final String NEXT_LINE = "\n    ";

  private SqlText() {}

  static String column(Formula formula) {
    if (formula instanceof Choice choice) {
      return "CASE" + NEXT_LINE + parts(choice, NEXT_LINE) + "\n  END";
    }
    return spell(formula);
  }

  static String identifier(String name) {
    return quoted(name, "\"");
  }

  private static String spell(Formula formula) {
    if (formula instanceof Constant constant) {
      // Left alone, some engines add decimals exactly, and so round otherwise than the scorer.
      return constant.value() == 0
          ? "0"
          : "CAST(" + Numbers.exact(constant.value()) + " AS DOUBLE PRECISION)";
    }
    if (formula instanceof Text text) {
      return quoted(text.value(), "'");
    }
    if (formula instanceof Name name) {
      // Without its table, SQLite takes an unknown name in double quotes for a text.
      return TABLE + "." + identifier(name.name());
    }
    if (formula instanceof Guarded guarded) {
      // A test of NULL is unknown, which counts as false where no NOT surrounds it.
      return guarded.orMissing()
          ? operand(Operator.OR.of(guarded.test(), Operator.MISSING.of(guarded.field())))
          : spell(guarded.test());
    }
    if (formula instanceof Choice choice) {
      String separator = choice.branches().size() == 1 ? " " : NEXT_LINE + "      ";
      return "CASE " + parts(choice, separator) + " END";
    }
    return formula instanceof Call call ? call(call.operator(), call.arguments()) : "NULL";
  }

  private static String parts(Choice choice, String separator) {
    StringBuilder text = new StringBuilder();
    for (Branch branch : choice.branches()) {
      text.append("WHEN " + spell(branch.test()) + " THEN " + spell(branch.result()) + separator);
    }
    return text + "ELSE " + spell(choice.otherwise());
  }

  private static String call(Operator operator, List<Formula> arguments) {
    Formula first = arguments.get(0);
    String spaced = " " + operator.sql + " ";
    return switch (operator) {
      case EXP, ABS -> operator.sql + "(" + spell(first) + ")";
      case MISSING, PRESENT -> spell(first) + " " + operator.sql;
      case AND, OR -> joined(arguments, SqlText::spell, spaced);
      case PLUS -> joined(arguments, SqlText::operand, NEXT_LINE + "  + ");
      case MINUS, TIMES, OVER -> joined(arguments, SqlText::operand, spaced);
      case ABOVE, AT_LEAST, BELOW, AT_MOST -> joined(arguments, SqlText::compared, spaced);
      case IN, NOT_IN -> {
        String values = joined(arguments.subList(1, arguments.size()), SqlText::spell, ", ");
        yield arguments.size() == 2
            ? spell(first) + (operator == Operator.IN ? " = " : " <> ") + values
            : spell(first) + spaced + "(" + values + ")";
      }
    };
  }

  private static String compared(Formula formula) {
    return formula instanceof Constant constant
        ? Numbers.exact(constant.value())
        : operand(formula);
  }

  private static String operand(Formula formula) {
    return formula instanceof Call call && call.arguments().size() > 1
        ? "(" + spell(formula) + ")"
        : spell(formula);
  }

  private static String joined(
      List<Formula> formulas, Function<Formula, String> spelling, String separator) {
    return formulas.stream().map(spelling).collect(Collectors.joining(separator));
  }

  private static String quoted(String text, String quote) {
    if (text.indexOf('\0') >= 0) {
      throw new InputException(
          "this model cannot be exported: SQL has no way to write " + Words.quote(text));
    }
    return quote + text.replace(quote, quote + quote) + quote;
  }
}
