package dev.rulestream.cli;

import dev.rulestream.data.Event;
import dev.rulestream.data.Targets;
import dev.rulestream.data.Task;
import dev.rulestream.io.EventFile;
import dev.rulestream.io.Labels;
import dev.rulestream.io.ReadOptions;
import dev.rulestream.online.serving.ServingSettings;
import dev.rulestream.settings.InputException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;

/** The events of a study's file, read one at a time, with their labels checked against its task. */
final class EventSource implements Iterator<Event>, AutoCloseable {
  static final String STDIN = "-";
  private static final int PREVIEW_ROWS = 1_000;

  private final Study study;
  private final Console console;
  private final EventFile file;
  private final Deque<Event> ahead = new ArrayDeque<>();
  private final FieldCensus census = new FieldCensus();
  private final String positive;
  private boolean positiveSeen;
  private boolean ended;
  private long rows;
  private long labelled;

  EventSource(Study study, Console console) {
    this.study = study;
    this.console = console;
    this.positive =
        study.task() == Task.CLASSIFICATION ? study.topology().get(ServingSettings.POSITIVE) : "";
    Labels unnamed = study.task() == Task.ONE_CLASS ? Labels.OPTIONAL : Labels.GUESSED;
    this.file =
        EventFile.open(
            study.file(),
            new ReadOptions(
                study.topology().roles(),
                study.topology().namesLabel() ? Labels.NAMED : unnamed,
                console::note));
  }

  static String nameOf(String file) {
    return file.equals(STDIN) ? "stdin" : file;
  }

  String labelField() {
    return file.labelField();
  }

  /** The next rows, which are still to be read afterwards. */
  List<Event> preview() {
    readAhead(PREVIEW_ROWS);
    return List.copyOf(ahead);
  }

  List<Event> readAll() {
    List<Event> events = new ArrayList<>();
    forEachRemaining(events::add);
    return events;
  }

  @Override
  public boolean hasNext() {
    readAhead(1);
    return !ahead.isEmpty();
  }

  @Override
  public Event next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    return ahead.removeFirst();
  }

  @Override
  public void close() {
    file.close();
  }

  private void readAhead(int count) {
    while (!ended && ahead.size() < count) {
      Event event = file.next();
      if (event == null) {
        ended = true;
        checkWholeFile();
      } else {
        check(event);
        ahead.addLast(event);
      }
    }
  }

  private void check(Event event) {
    rows++;
    census.count(event.features());
    if (event.label() == null) {
      return;
    }
    labelled++;
    positiveSeen |= event.label().equals(positive);
    if (study.task() == Task.REGRESSION) {
      try {
        Targets.target(event.label());
      } catch (InputException e) {
        throw new InputException(study.fileName() + ": row " + rows + ": " + e.getMessage(), e);
      }
    }
  }

  private void checkWholeFile() {
    census.warnings().forEach(warning -> console.note(study.fileName() + ": " + warning));
    if (study.task() == Task.ONE_CLASS) {
      return;
    }
    if (labelled == 0) {
      throw new InputException(study.fileName() + ": no row has a label in '" + labelField() + "'");
    }
    if (labelled < rows) {
      console.note(
          study.fileName()
              + ": "
              + (rows - labelled)
              + " of "
              + rows
              + " rows have no label, so they are neither learnt nor judged");
    }
    if (!positive.isEmpty() && !positiveSeen) {
      console.note("no row has the label '" + positive + "' that decision.positive names");
    }
  }
}
