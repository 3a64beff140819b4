package dev.rulestream.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.rulestream.ChildJvm;
import dev.rulestream.Samples;
import dev.rulestream.model.Provenance;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MainTest {
  @TempDir Path folder;

  @Test
  void itNamesItsVersion() {
    assertThat(Run.succeeding("--version").out())
        .isEqualTo("rulestream " + Provenance.LIBRARY_VERSION + System.lineSeparator());
  }

  @Test
  void withNoCommandItListsThemAndFails() {
    Run run = Run.of();

    assertThat(run.code()).isEqualTo(2);
    assertThat(run.err()).contains("demo", "evaluate", "export");
  }

  @Test
  void everyCommandHasItsHelp() {
    assertThat(Run.succeeding("train", "--help").out()).contains("--output");
    assertThat(Run.succeeding("run", "--help").out()).contains("--state-dir");
    assertThat(Run.succeeding("models", "pin", "--help").out()).contains("--topology", "VERSION");
  }

  @Test
  void completionKnowsCommandsOptionsAndLearners() {
    assertThat(Run.succeeding("completion").out())
        .startsWith("#!/usr/bin/env bash")
        .contains("rollback", "--label-delay", "sbrl", "\"pmml\"");
  }

  @Test
  void aSlipGetsASuggestion() {
    assertThat(Run.refusal("evalute")).contains("'evaluate'");
    assertThat(Run.refusal("cv", "x.csv", "--fold", 3)).contains("'--folds'");
    assertThat(Run.refusal("cv", "x.csv", "--learner", "sblr")).contains("'sbrl'");
    assertThat(Run.refusal("cv", "x.csv", "--set", "rulez=3")).contains("'rules'");
    assertThat(Run.refusal("evaluate", "x.csv", "--set", "window.sise=3"))
        .contains("'window.size'");
  }

  @Test
  void badUsageNamesWhatIsAllowed() {
    assertThat(Run.refusal("train", "x.csv")).contains("--output", "rulestream train --help");
    assertThat(Run.refusal("evaluate", "x.csv", "--label-delay", -1))
        .contains("--label-delay", "from 0");
    assertThat(Run.refusal("export", "m.json", "--format", "onnx")).contains("sql, pmml");
    assertThat(Run.refusal("cv", "x.csv", "--learner", "sbrl", "--task", "regression"))
        .contains("these do", "cgboost");
  }

  @Test
  void badInputNamesTheFileLineAndCause() throws IOException {
    Path ragged =
        Files.writeString(folder.resolve("ragged.csv"), "a,b,label\n1,2,x\n3,4,y\n5,x\n6,7,y\n");
    Path unlabelled =
        Files.writeString(folder.resolve("unlabelled.csv"), "a,b,label\n1,2,\n3,4,\n");
    Path words = Files.writeString(folder.resolve("words.csv"), "a,label\n1,2\n3,high\n");

    assertThat(Run.refusal("evaluate", folder.resolve("absent.csv")))
        .contains("absent.csv: no such file");
    assertThat(Run.refusal("evaluate", ragged)).contains("ragged.csv:4: ");
    assertThat(Run.refusal("cv", unlabelled)).contains("no row has a label");
    assertThat(Run.refusal("cv", words, "--label", "lable")).contains("'label'");
    assertThat(Run.refusal("cv", words, "--task", "regression"))
        .contains("words.csv: row 2", "'high'");
    assertThat(Run.refusal("show", words)).contains("words.csv: not a Rulestream model");
  }

  @Test
  void aFullDiskIsAFailureAndAClosedPipeIsNot() {
    ByteArrayOutputStream err = new ByteArrayOutputStream();

    assertThat(Main.run(new Console(failing("Broken pipe"), err, false), "learners")).isZero();
    assertThat(err.size()).isZero();
    assertThat(Main.run(new Console(failing("No space left on device"), err, false), "learners"))
        .isOne();
    assertThat(err.toString(UTF_8)).hasLineCount(1).contains("No space left");
  }

  private static OutputStream failing(String cause) {
    return new OutputStream() {
      @Override
      public void write(int value) throws IOException {
        throw new IOException(cause);
      }

      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        write(0);
      }
    };
  }

  @Test
  void aTerminalShowsProgressAndThenWipesIt() {
    ByteArrayOutputStream err = new ByteArrayOutputStream();

    try (Progress progress =
        new Console(OutputStream.nullOutputStream(), err, true).progress("reading")) {
      progress.show("row 500");
      await().until(() -> err.toString(UTF_8).contains("row 500"));
    }
    assertThat(err.toString(UTF_8)).endsWith("\r\033[K");
  }

  @Test
  void aFileCommandNeedsNeitherFlinkNorKafka() throws IOException {
    String classPath =
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
            .filter(
                entry -> !Path.of(entry).getFileName().toString().matches("(flink|kafka).*\\.jar"))
            .collect(Collectors.joining(File.pathSeparator));
    Path events = Run.file(folder, Samples.twoClasses(50, 1));

    try (ChildJvm program =
        ChildJvm.start(
            folder.resolve("log"), Map.of(), classPath, Main.class.getName(), "evaluate", events)) {
      assertThat(program.awaitSuccess()).contains("accuracy");
    }
  }
}
