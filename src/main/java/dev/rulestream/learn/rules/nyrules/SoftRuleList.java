package dev.rulestream.learn.rules.nyrules;

import dev.rulestream.model.Rule;
import dev.rulestream.optim.LogSpace;
import dev.rulestream.optim.MarginLoss;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The differentiable rule list of NyRules, sections 3.2 to 3.4. Each slot has a soft conjunction, a
 * priority and a logit for each class. A slot whose gates are all shut is a default rule.
 */
final class SoftRuleList {
  /** Costs {@code weight} times the mean squared distance of the slots' coverage from a range. */
  record CoveragePenalty(double least, double most, double weight) {
    double excess(double coverage) {
      return Math.min(0, coverage - least) + Math.max(0, coverage - most);
    }
  }

  private final int slots;
  private final int classes;
  private final CoveragePenalty penalty;

  /** The priorities before softplus, then the logits, then the conjunctions. */
  private final double[] parameters;

  private final List<SoftConjunction> rules;

  SoftRuleList(int slots, int inputs, int classes, double slack, CoveragePenalty penalty) {
    this.slots = slots;
    this.classes = classes;
    this.penalty = penalty;
    int ruleSize = SoftConjunction.PARAMETERS_PER_INPUT * inputs;
    parameters = new double[slots * (1 + classes + ruleSize)];
    rules =
        IntStream.range(0, slots)
            .mapToObj(
                j ->
                    new SoftConjunction(
                        parameters, logitAt(slots, 0) + j * ruleSize, inputs, slack))
            .toList();
  }

  int slots() {
    return slots;
  }

  /** The live array, for an optimiser to change. */
  double[] parameters() {
    return parameters;
  }

  SoftConjunction rule(int slot) {
    return rules.get(slot);
  }

  void setOutcome(int slot, double rawPriority, double[] logits) {
    parameters[slot] = rawPriority;
    System.arraycopy(logits, 0, parameters, logitAt(slot, 0), classes);
  }

  /**
   * The mean cross-entropy plus the coverage penalty.
   *
   * @param noise Gumbel draws, by row and then by slot
   * @param gradient all zero; receives the slope in each parameter
   */
  double loss(
      SoftConjunction.Batch batch,
      int[] labels,
      double[][] noise,
      double temperature,
      double[] gradient) {
    double[][] activations =
        rules.stream().map(rule -> rule.activations(batch)).toArray(double[][]::new);
    double[] priorities = priorities();
    double[][] choices = new double[batch.size][slots];
    double[] coverage = new double[slots];
    for (int b = 0; b < batch.size; b++) {
      for (int j = 0; j < slots; j++) {
        choices[b][j] = (activations[j][b] * priorities[j] + noise[b][j]) / temperature;
      }
      LogSpace.softmaxInPlace(choices[b]);
      for (int j = 0; j < slots; j++) {
        coverage[j] += choices[b][j] / batch.size;
      }
    }
    double[] excess = Arrays.stream(coverage).map(penalty::excess).toArray();
    double loss = penalty.weight() * Arrays.stream(excess).map(e -> e * e).sum() / slots;
    double[][] slopes = new double[slots][batch.size];
    double[] onChoices = new double[slots];
    for (int b = 0; b < batch.size; b++) {
      Arrays.setAll(onChoices, j -> 2 * penalty.weight() * excess[j] / slots / batch.size);
      loss += crossEntropy(choices[b], labels[b], 1.0 / batch.size, onChoices, gradient);
      throughSoftmax(choices[b], onChoices);
      for (int j = 0; j < slots; j++) {
        slopes[j][b] = onChoices[j] / temperature * priorities[j];
        gradient[j] += onChoices[j] / temperature * activations[j][b];
      }
    }
    for (int j = 0; j < slots; j++) {
      gradient[j] *= LogSpace.sigmoid(parameters[j]);
      rules.get(j).backpropagate(batch, activations[j], slopes[j], gradient);
    }
    return loss;
  }

  /** One row's share of the loss. Adds its slopes in the choices and in the logits. */
  private double crossEntropy(
      double[] choices, int label, double share, double[] onChoices, double[] gradient) {
    double[] errors = new double[classes];
    for (int j = 0; j < slots; j++) {
      for (int k = 0; k < classes; k++) {
        errors[k] += choices[j] * parameters[logitAt(j, k)];
      }
    }
    double loss = -errors[label] + LogSpace.softmaxInPlace(errors);
    errors[label] -= 1;
    for (int j = 0; j < slots; j++) {
      double slope = 0;
      for (int k = 0; k < classes; k++) {
        slope += errors[k] * parameters[logitAt(j, k)];
        gradient[logitAt(j, k)] += share * errors[k] * choices[j];
      }
      onChoices[j] += share * slope;
    }
    return share * loss;
  }

  /** Turns slopes in a softmax's outputs into slopes in its arguments. */
  private static void throughSoftmax(double[] outputs, double[] slopes) {
    double mean = 0;
    for (int j = 0; j < slopes.length; j++) {
      mean += outputs[j] * slopes[j];
    }
    for (int j = 0; j < slopes.length; j++) {
      slopes[j] = outputs[j] * (slopes[j] - mean);
    }
  }

  /** The rules that can fire, by falling priority. */
  List<Rule> crisp(List<ScaledInput> inputs) {
    return IntStream.range(0, slots)
        .boxed()
        .sorted(Comparator.comparingDouble(j -> -parameters[j]))
        .flatMap(j -> rules.get(j).crisp(inputs).stream())
        .toList();
  }

  /** The softplus of each raw priority, which is the logistic loss mirrored. */
  private double[] priorities() {
    return Arrays.stream(parameters, 0, slots)
        .map(raw -> MarginLoss.LOGISTIC.value(-raw))
        .toArray();
  }

  private int logitAt(int slot, int label) {
    return slots + slot * classes + label;
  }
}
