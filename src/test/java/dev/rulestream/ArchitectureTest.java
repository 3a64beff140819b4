package dev.rulestream;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final List<String> LAYERS =
      List.of(
          "settings",
          "data",
          "io",
          "optim",
          "model",
          "search",
          "learn",
          "online",
          "topology",
          "kafka",
          "api",
          "flink",
          "monitor",
          "cli");

  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.rulestream");

  private static String[] packages(List<String> layers) {
    return layers.stream().map(layer -> "dev.rulestream." + layer + "..").toArray(String[]::new);
  }

  private static void forbid(List<String> layers, String... packages) {
    noClasses()
        .that()
        .resideInAnyPackage(packages(layers))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(packages)
        .allowEmptyShould(true)
        .check(PRODUCT);
  }

  @Test
  void aPackageUsesOnlyThoseBeforeIt() {
    for (int i = 0; i < LAYERS.size() - 1; i++) {
      forbid(LAYERS.subList(i, i + 1), packages(LAYERS.subList(i + 1, LAYERS.size())));
    }
    forbid(List.of("monitor"), "dev.rulestream.flink..", "org.apache.flink..");
    noClasses().should().resideOutsideOfPackages(packages(LAYERS)).check(PRODUCT);
  }

  @Test
  void thereAreNoCycles() {
    slices().matching("dev.rulestream.(**)").should().beFreeOfCycles().check(PRODUCT);
  }

  @Test
  void learningNeedsNeitherKafkaNorFlink() {
    forbid(LAYERS.subList(0, LAYERS.indexOf("kafka")), "org.apache.kafka..", "org.apache.flink..");
  }

  @Test
  void scoringNeedsNoSolver() {
    forbid(
        List.of("model"),
        "dev.rulestream.optim..",
        "com.google.ortools..",
        "org.hipparchus..",
        "libsvm..");
  }

  @Test
  void nothingIsStoredByJavaSerialisation() {
    noClasses()
        .should()
        .dependOnClassesThat()
        .belongToAnyOf(ObjectInputStream.class, ObjectOutputStream.class)
        .check(PRODUCT);
  }
}
