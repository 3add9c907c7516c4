package bt.launcher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ArgumentsTest {
  private static Arguments parse(String line, Map<String, String> environment) {
    return Arguments.parse(List.of(line.split(" ")), environment);
  }

  @Test
  void theHomeComesFromTheOptionThenBtHomeThenXdg() {
    Map<String, String> environment = new HashMap<>(Map.of("HOME", "/u", "XDG_DATA_HOME", "rel"));
    assertThat(parse("on", environment).home()).hasToString("/u/.local/share/bluedock");
    environment.put("XDG_DATA_HOME", "/data");
    assertThat(parse("on", environment).home()).hasToString("/data/bluedock");
    environment.put("BT_HOME", "/env");
    assertThat(parse("on", environment).home()).hasToString("/env");
    assertThat(parse("--home=/a on", environment).home()).hasToString("/a");
    assertThat(parse("--home b on --home c", environment))
        .isEqualTo(new Arguments(Path.of("b").toAbsolutePath(), List.of("on", "--home", "c")));
  }

  @ParameterizedTest
  @ValueSource(strings = {"--home", "--home= status"})
  void anEmptyHomeIsNotTakenForTheDefault(String line) {
    assertThatThrownBy(() -> parse(line, Map.of())).hasMessageContaining("needs a folder");
  }

  @ParameterizedTest
  @CsvSource({"run --set a=b, true", "run --help, false", "help run, false", "pair run, false"})
  void onlyRunStartsAStack(String line, boolean expected) {
    assertThat(parse(line, Map.of()).startsStack()).isEqualTo(expected);
  }
}
