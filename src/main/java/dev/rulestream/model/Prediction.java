package dev.rulestream.model;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A model's answer for one event. Reasons are put together only when they are asked for. */
public final class Prediction {
  private static final int MAX_REASONS = 3;

  private final List<String> classes;
  private final double[] answer;
  private final int chosen;
  private final int runnerUp;
  private final boolean abstained;
  private final Form.Activation activation;

  Prediction(
      List<String> classes,
      double[] answer,
      int chosen,
      int runnerUp,
      boolean abstained,
      Form.Activation activation) {
    this.classes = classes;
    this.answer = answer;
    this.chosen = chosen;
    this.runnerUp = runnerUp;
    this.abstained = abstained;
    this.activation = activation;
  }

  public boolean abstained() {
    return abstained;
  }

  /** The predicted class; null for regression, or if the model abstained. */
  public @Nullable String label() {
    return abstained || classes.isEmpty() ? null : classes.get(chosen);
  }

  /** The predicted value; NaN unless the model is a regression. */
  public double value() {
    return classes.isEmpty() ? answer[0] : Double.NaN;
  }

  /** The probability of a class; 0 for one that the model does not know. */
  public double probability(String label) {
    int position = classes.indexOf(label);
    return position < 0 ? 0 : answer[position];
  }

  /** Every class with its probability; empty for regression. */
  public Map<String, Double> probabilities() {
    Map<String, Double> byClass = new LinkedHashMap<>();
    for (int k = 0; k < classes.size(); k++) {
      byClass.put(classes.get(k), answer[k]);
    }
    return byClass;
  }

  /** Up to three parts that did most for this answer, strongest first, and never none. */
  public List<Reason> reasons() {
    List<Reason> strongest = new ArrayList<>(MAX_REASONS + 1);
    for (Reason part : activation.contributions(chosen, runnerUp)) {
      int place = strongest.size();
      while (place > 0 && strength(strongest.get(place - 1)) < strength(part)) {
        place--;
      }
      if (place < MAX_REASONS) {
        strongest.add(place, part);
      }
      if (strongest.size() > MAX_REASONS) {
        strongest.remove(MAX_REASONS);
      }
    }
    while (strongest.size() > 1 && strength(strongest.get(strongest.size() - 1)) <= 0) {
      strongest.remove(strongest.size() - 1);
    }
    return strongest;
  }

  private double strength(Reason part) {
    return classes.isEmpty() ? Math.abs(part.weight()) : part.weight();
  }
}
