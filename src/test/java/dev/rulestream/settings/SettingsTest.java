package dev.rulestream.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class SettingsTest {
  private enum Penalty {
    L1,
    L_INFINITY
  }

  private static final Setting<Integer> RULES = Setting.integer("rules", 64, 1, 100, "Rules.");
  private static final Setting<Penalty> PENALTY = Setting.choice("penalty", Penalty.L1, "Norm.");

  private static Settings given(String key, String value) {
    return Settings.of(List.of(RULES, PENALTY), Map.of(key, value));
  }

  @Test
  void givenValuesReplaceDefaults() {
    Settings settings = given("penalty", "l-infinity");
    assertThat(settings.get(PENALTY)).isEqualTo(Penalty.L_INFINITY);
    assertThat(settings.get(RULES)).isEqualTo(64);
  }

  @Test
  void aValueOutOfRangeNamesKeyValueAndRange() {
    assertThatThrownBy(() -> given("rules", "0"))
        .isInstanceOf(InputException.class)
        .hasMessage("rules is '0', but must be a whole number from 1 to 100");
  }

  @Test
  void anUnknownKeySuggestsTheNearest() {
    assertThatThrownBy(() -> given("penlty", "l1"))
        .hasMessage("unknown setting 'penlty'; did you mean 'penalty'?");
  }

  @Test
  void aDefaultOutOfRangeIsRefused() {
    assertThatThrownBy(() -> Setting.number("rate", 2, 0, 1, "Rate."))
        .hasMessageContaining("from 0 to 1");
  }

  @Test
  void durationsReadBackAsWritten() {
    for (String text : List.of("0s", "100ms", "90s", "5m", "36h", "7d")) {
      assertThat(Durations.format(Durations.parse(text))).isEqualTo(text);
    }
  }
}
