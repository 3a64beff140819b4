package dev.rulestream.topology;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.rulestream.Programs;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class ComposeTest {
  @Test
  void theComposeFileIsValidAndPublishesPortsOnLoopbackAlone() throws Exception {
    Programs.assumeInstalled("docker-compose");
    ProcessBuilder compose = new ProcessBuilder("docker-compose", "config");
    compose.environment().put("RULESTREAM_TOKEN", "a-token-for-the-test");

    JsonNode services = new YAMLMapper().readTree(Programs.run(compose, "")).get("services");

    assertThat(services.findValues("ports"))
        .hasSize(5)
        .allSatisfy(
            ports -> assertThat(ports).allMatch(port -> port.asText().startsWith("127.0.0.1:")));
    Deployment deployment = Deployment.read(Path.of("config/compose.yaml"), compose.environment());
    assertThat(services.at("/kafka/environment/KAFKA_ADVERTISED_LISTENERS").asText())
        .contains("//" + deployment.brokers());
  }
}
