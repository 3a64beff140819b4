package dev.rulestream.bench;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * Every published figure beside ours. Takes the data folder and then, to measure only some, names
 * such as {@code lpboost} or {@code nre:phoneme}.
 */
public final class Reproduction {
  private Reproduction() {}

  public static void main(String[] args) {
    Tables tables = new Tables(Path.of(args[0]));
    List<String> names = List.of(args).subList(1, args.length);
    System.out.println(
        "| learner | data | measure | paper | ours | floor | |\n|---|---|---|---|---|---|---|");
    Stream.of(
            MarginClaims.all(),
            MulticlassClaims.all(),
            RuleListClaims.all(),
            EnsembleClaims.all(),
            StagewiseClaims.all(),
            NoiseAndNoveltyClaims.all())
        .flatMap(List::stream)
        .filter(claim -> names.isEmpty() || isNamed(claim, names))
        .forEach(claim -> System.out.println(claim.row(tables)));
  }

  private static boolean isNamed(Claim claim, List<String> names) {
    String learner = claim.learner().replaceFirst(" .*", "");
    return names.contains(learner) || names.contains(learner + ":" + claim.data());
  }
}
