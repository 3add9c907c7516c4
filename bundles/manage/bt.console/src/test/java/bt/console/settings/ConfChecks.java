package bt.console.settings;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.BluetoothException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;

/** What must hold for any bytes in bt.conf. */
public final class ConfChecks {
  private static final Path PATH = Path.of("bt.conf");

  private ConfChecks() {}

  /** They are refused by name, or else an edit changes its own key and no other. */
  public static void feed(byte[] content, String value) throws IOException {
    ConfFile file;
    Map<String, String> expected;
    try {
      file = ConfFile.decode(PATH, content);
      expected = settingsOf(file);
    } catch (IOException | BluetoothException refused) {
      assertThat(refused).hasMessageStartingWith("bt.conf");
      return;
    }
    assertThat(file.unset("snoop")).isEqualTo(expected.remove("snoop") != null);
    String oneLine = value.replaceAll("\\p{Cc}", "");
    try {
      file.set("name", oneLine);
      expected.put("name", oneLine);
    } catch (BluetoothException refused) {
      assertThat(refused).hasMessageContaining("bt.conf");
    }
    assertThat(settingsOf(ConfFile.decode(PATH, file.encode()))).isEqualTo(expected);
  }

  static Map<String, String> settingsOf(ConfFile file) {
    return file.entries().stream()
        .collect(
            Collectors.toMap(
                ConfFile.Entry::key, ConfFile.Entry::value, (one, other) -> other, HashMap::new));
  }
}
