package dev.rulestream.topology;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rulestream.settings.InputException;
import java.util.Map;
import org.junit.jupiter.api.Test;

class DeploymentTest {
  @Test
  void clientAndFlinkSettingsArePassedOnWithSecretsFromTheEnvironment() {
    Deployment deployment =
        Deployment.parse(
            """
        kafka:
          bootstrap.servers: [one:9092, two:9092]
          ssl: {key.password: "${env:KEY}"}
        flink: {parallelism.default: 4}
        """,
            Map.of("KEY", "a$b\\c"));
    assertThat(deployment.section("kafka"))
        .isEqualTo(Map.of("bootstrap.servers", "one:9092,two:9092", "ssl.key.password", "a$b\\c"));
    assertThat(deployment.section("flink")).isEqualTo(Map.of("parallelism.default", "4"));
  }

  @Test
  void aValueThatLooksLikeANumberStaysAsItIsSpelled() {
    assertThat(
            Deployment.parse("kafka: {a: 0123, b: 1.10, c: 1e3, d: [0x1F, 1_000]}", Map.of())
                .section("kafka"))
        .isEqualTo(Map.of("a", "0123", "b", "1.10", "c", "1e3", "d", "0x1F,1_000"));
  }

  @Test
  void anUnsetVariableIsNamed() {
    assertThatThrownBy(() -> Deployment.parse("http: {token: '${env:TOKEN}'}", Map.of()))
        .hasMessage("http.token needs the environment variable TOKEN, which is not set");
  }

  @Test
  void anUnknownSectionSuggestsTheNearest() {
    assertThatThrownBy(() -> Deployment.parse("kafak: {a: b}", Map.of()))
        .hasMessage("unknown section 'kafak'; did you mean 'kafka'?");
  }

  @Test
  void aSectionThatIsGivenAValueAsksForKeys() {
    assertThatThrownBy(() -> Deployment.parse("kafka: broker:9092", Map.of()))
        .hasMessage("kafka is a section, and takes keys with values below it");
  }

  @Test
  void aSyntaxErrorDoesNotQuoteTheLine() {
    assertThatThrownBy(() -> Deployment.parse("http:\n  token: \"hunter2\n", Map.of()))
        .isInstanceOf(InputException.class)
        .hasMessageNotContaining("hunter2")
        .hasNoCause();
  }
}
