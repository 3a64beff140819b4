package dev.rulestream.cli.report;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rulestream.data.Event;
import dev.rulestream.data.Targets;
import dev.rulestream.model.Prediction;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The scorecard of a one-class task. Labels, if there are any, serve only to judge it. */
final class NoveltyScorecard implements Scorecard {
  private static final String NORMAL = Targets.NORMAL_AND_NOVEL.get(0);
  static final String NOVEL = Targets.NORMAL_AND_NOVEL.get(1);

  private final ClassScorecard classes;
  private final String normalLabel;
  private long scored;
  private long flagged;

  /** Every label but the normal one counts as novel. */
  NoveltyScorecard(ClassScorecard classes, String normalLabel) {
    this.classes = classes;
    this.normalLabel = normalLabel;
  }

  @Override
  public void test(Event event, @Nullable Prediction prediction) {
    classes.test(
        event.label() == null ? event : event.withLabel(classOf(event.label())), prediction);
    if (prediction != null) {
      scored++;
      flagged += NOVEL.equals(prediction.label()) ? 1 : 0;
    }
  }

  @Override
  public void learn(String label) {
    classes.learn(classOf(label));
  }

  @Override
  public void forget() {
    classes.forget();
  }

  @Override
  public List<Figure> quality() {
    Figure share = Figure.Unit.SHARE.of("novel_share", "called novel", (double) flagged / scored);
    return Stream.concat(Stream.of(share), classes.quality().stream()).toList();
  }

  @Override
  public List<Figure> baselines() {
    return classes.baselines();
  }

  @Override
  public List<String> details() {
    return classes.details();
  }

  @Override
  public void addDetails(ObjectNode json) {
    json.put("normal", normalLabel);
    classes.addDetails(json);
  }

  private String classOf(String label) {
    return label.equals(normalLabel) ? NORMAL : NOVEL;
  }
}
