package dev.rulestream.data;

import dev.rulestream.settings.InputException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.TreeSet;
import java.util.regex.Pattern;

/** Class labels and regression targets. */
public final class Targets {
  public static final int MAX_CLASSES = 256;

  /** The classes of a one-class model. Every training row counts as the first. */
  public static final List<String> NORMAL_AND_NOVEL = List.of("normal", "novel");

  private static final Pattern DECIMAL = Pattern.compile("-?\\d+(\\.\\d+)?([eE][-+]?\\d+)?");

  private Targets() {}

  /** Distinct classes in a fixed order: by value if all are numbers, as ordinal methods need. */
  public static List<String> ordered(Collection<String> labels) {
    List<String> classes = new ArrayList<>(new TreeSet<>(labels));
    if (classes.size() > MAX_CLASSES) {
      throw new InputException(
          "the label has "
              + classes.size()
              + " classes, past the limit of "
              + MAX_CLASSES
              + "; name the right label column, or ask for regression");
    }
    if (classes.stream().allMatch(DECIMAL.asMatchPredicate())) {
      classes.sort(Comparator.comparingDouble(Double::parseDouble));
    }
    return List.copyOf(classes);
  }

  /** A label read as a regression target. */
  public static double target(String label) {
    if (!DECIMAL.matcher(label).matches() || !Double.isFinite(Double.parseDouble(label))) {
      throw new InputException("the label '" + label + "' is not a number, as regression needs");
    }
    return Double.parseDouble(label);
  }
}
