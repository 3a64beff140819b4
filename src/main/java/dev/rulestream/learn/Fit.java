package dev.rulestream.learn;

import dev.rulestream.data.Numbers;
import dev.rulestream.model.Decision;
import dev.rulestream.model.Form;
import dev.rulestream.model.Link;
import dev.rulestream.optim.Budget;
import java.util.HashMap;
import java.util.Map;

/**
 * What a learner returns: a form with one output for each of the snapshot's classes.
 *
 * @param decision where the model has learnt to abstain
 * @param diagnostics facts for {@code show} to print. They never hold a time, so models repeat.
 */
public record Fit(Form form, Link link, Decision decision, Map<String, String> diagnostics) {
  /** The diagnostic that says why training ended. Every learner gives it. */
  public static final String STOPPED = "stopped";

  public static final String OUT_OF_TIME = "time budget";

  public Fit {
    diagnostics = Map.copyOf(diagnostics);
  }

  public static Fit of(Form form, Link link) {
    return new Fit(form, link, Decision.LIKELIEST, Map.of());
  }

  /** With one more diagnostic. */
  public Fit with(String name, Object value) {
    Map<String, String> more = new HashMap<>(diagnostics);
    more.put(name, value instanceof Double number ? Numbers.exact(number) : value.toString());
    return new Fit(form, link, decision, more);
  }

  /** Records why training ended: the budget if that is spent, else the learner's own reason. */
  public Fit stopped(Budget budget, String reason) {
    return with(STOPPED, budget.expired() ? OUT_OF_TIME : reason);
  }

  public Fit withForm(Form newForm) {
    return new Fit(newForm, link, decision, diagnostics);
  }

  public Fit withDecision(Decision learnt) {
    return new Fit(form, link, learnt, diagnostics);
  }
}
