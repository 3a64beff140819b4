package dev.rulestream.monitor.reading;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rulestream.topology.Deployment;
import dev.rulestream.topology.Topology;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import org.junit.jupiter.api.Test;

class StreamsSettingsTest {
  private static final Topology TOPOLOGY = Topology.parse("name: payments");

  @Test
  void eachRunHasAGroupOfItsOwnUnderTheConfiguredPrefix() {
    assertThat(settings(Map.of()).getProperty("application.id"))
        .startsWith("rulestream-payments-monitor-")
        .isNotEqualTo(settings(Map.of()).getProperty("application.id"));
    assertThat(settings(Map.of("streams.application.id", "team")).getProperty("application.id"))
        .startsWith("team-");
  }

  @Test
  void consumersTakeTheConfigsSettingsButNotTheJobsGroup() {
    Properties settings =
        settings(
            Map.of(
                "kafka.security.protocol",
                "SSL",
                "consumer.client.rack",
                "a",
                "consumer.group.id",
                "job",
                "kafka.ssl.keystore.location",
                "job.p12",
                "streams.ssl.keystore.location",
                "monitor.p12"));

    assertThat(settings)
        .containsEntry("security.protocol", "SSL")
        .containsEntry("consumer.client.rack", "a")
        .containsEntry("consumer.isolation.level", "read_committed")
        .containsEntry("ssl.keystore.location", "monitor.p12")
        .doesNotContainKeys("consumer.group.id", "consumer.ssl.keystore.location");
  }

  private static Properties settings(Map<String, String> config) {
    return StreamsSettings.of(TOPOLOGY, Deployment.of(config), Path.of("state"));
  }
}
