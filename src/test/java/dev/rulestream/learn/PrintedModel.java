package dev.rulestream.learn;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rulestream.data.Features;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Applies a model's printed lines as a person would, knowing nothing of its classes in Java. */
final class PrintedModel {
  private static final String WORD = "(\"(?:\\\\.|[^\"\\\\])*\"|[^\\s,{}()\\[\\]*]+)";
  private static final Pattern RULE = Pattern.compile("(?:else )?if (.*) then (.*)");
  private static final Pattern TEST = Pattern.compile(WORD + " (>|<=|=|!=|in|not in|is) (.*)");
  private static final Pattern TERM =
      Pattern.compile("([-+][\\d.E+-]+)\\*(?:\\[(.*?)]|" + WORD + ")");

  private final List<String> lines;

  PrintedModel(List<String> lines) {
    this.lines =
        lines.stream()
            .takeWhile(line -> !line.startsWith("abstain"))
            .map(line -> line.replaceAll("  # .*", ""))
            .toList();
  }

  /** Each class's total, or the value under the empty name. Absent classes have zero. */
  Map<String, Double> totals(Features event) {
    Map<String, Double> totals = new HashMap<>();
    boolean firstMatchDecides = !lines.get(0).startsWith("start with ");
    for (String line : lines) {
      Matcher rule = RULE.matcher(line);
      if (!rule.matches()) {
        add(line.replaceFirst("start with |otherwise ", ""), totals);
      } else if (Arrays.stream(rule.group(1).split(" and ", -1))
          .allMatch(test -> holds(test, event))) {
        add(rule.group(2), totals);
        if (firstMatchDecides) {
          break;
        }
      }
    }
    return totals;
  }

  private static void add(String votes, Map<String, Double> totals) {
    for (String vote : votes.equals("nothing") ? new String[0] : votes.split(", ", -1)) {
      int space = vote.lastIndexOf(' ');
      totals.merge(
          space < 0 ? "" : unquote(vote.substring(0, space)),
          Double.parseDouble(vote.substring(space + 1).replace("%", "")),
          Double::sum);
    }
  }

  private static boolean holds(String test, Features event) {
    if (TERM.matcher(test).lookingAt()) {
      return projectionHolds(test, event);
    }
    boolean orMissing = test.endsWith(" or missing)");
    Matcher parts =
        TEST.matcher(orMissing ? test.substring(1, test.length() - " or missing)".length()) : test);
    assertThat(parts.matches()).as(test).isTrue();
    String value = event.category(unquote(parts.group(1)));
    String operand = parts.group(3);
    if (parts.group(2).equals("is")) {
      return (value == null) == operand.equals("missing");
    }
    if (value == null) {
      return orMissing;
    }
    boolean listed =
        Pattern.compile(WORD)
            .matcher(operand)
            .results()
            .anyMatch(word -> unquote(word.group()).equals(value));
    return switch (parts.group(2)) {
      case ">" -> Double.parseDouble(value) > Double.parseDouble(operand);
      case "<=" -> Double.parseDouble(value) <= Double.parseDouble(operand);
      case "=", "in" -> listed;
      default -> !listed;
    };
  }

  private static boolean projectionHolds(String test, Features event) {
    double sum =
        TERM.matcher(test)
            .results()
            .mapToDouble(
                term ->
                    Double.parseDouble(term.group(1))
                        * (term.group(2) == null
                            ? event.number(unquote(term.group(3)))
                            : holds(term.group(2), event) ? 1 : 0))
            .sum();
    return (sum > Double.parseDouble(test.substring(test.lastIndexOf(' ') + 1)))
        == test.contains(" > ");
  }

  private static String unquote(String word) {
    return word.startsWith("\"") ? word.substring(1, word.length() - 1) : word;
  }
}
