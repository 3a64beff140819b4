package dev.rulestream.data;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rulestream.Samples;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SteadySampleTest {
  @Test
  void overlappingWindowsShareMostOfTheirSamples() {
    List<Event> events = Samples.twoClasses(1_050, 1);
    Set<Features> shared = new HashSet<>(sampled(events.subList(0, 1_000)));
    shared.retainAll(sampled(events.subList(50, 1_050)));
    assertThat(shared).hasSizeBetween(175, 200);
  }

  @Test
  void equalRowsAreDrawnOneByOne() {
    List<Event> events =
        IntStream.range(0, 1_000)
            .mapToObj(i -> Event.of(Samples.features("x", i % 2), "c" + i % 2))
            .toList();
    List<Features> rows = sampled(events);
    assertThat(rows).hasSize(200);
    assertThat(rows.stream().filter(row -> row.number("x") == 0).count()).isBetween(75L, 125L);
  }

  private static List<Features> sampled(List<Event> events) {
    Snapshot sample = Sampling.steadyByWeight(Samples.snapshot(events), 200);
    return IntStream.range(0, sample.rowCount()).mapToObj(sample::row).toList();
  }
}
