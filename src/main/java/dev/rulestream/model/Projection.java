package dev.rulestream.model;

import static java.util.Objects.requireNonNull;

import dev.rulestream.data.Features;
import dev.rulestream.data.Numbers;
import java.util.List;
import java.util.stream.Collectors;

/** A weighted sum of inputs is over the value if {@code above}, and else at most the value. */
public record Projection(List<Term> terms, boolean above, double value) implements Condition {
  /** One input with its coefficient. */
  public record Term(double coefficient, Input input) {
    public Term {
      requireNonNull(input, "input");
    }
  }

  public Projection {
    terms = List.copyOf(terms);
  }

  private double project(Features event) {
    double sum = 0;
    for (Term term : terms) {
      sum += term.coefficient() * term.input().read(event);
    }
    return sum;
  }

  @Override
  public boolean holds(Features event) {
    return (project(event) > value) == above;
  }

  @Override
  public Projection negate() {
    return new Projection(terms, !above, value);
  }

  @Override
  public String describe() {
    String sum =
        terms.stream()
            .map(term -> Numbers.signed(term.coefficient()) + "*" + term.input().describe())
            .collect(Collectors.joining(" "));
    return sum + (above ? " > " : " <= ") + Numbers.rounded(value);
  }
}
