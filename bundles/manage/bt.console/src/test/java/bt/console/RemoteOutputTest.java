package bt.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import bt.testkit.Hex;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class RemoteOutputTest {
  private final ByteArrayOutputStream shown = new ByteArrayOutputStream();

  @Test
  void aPipeGetsEveryByteAsItIs() {
    new RemoteOutput(shown::writeBytes, false).write(Hex.bytes("aa 00 1b 0d ff c3 bb"), 1, 5);
    assertThat(Hex.of(shown.toByteArray())).isEqualTo("001b0dffc3");
  }

  @Test
  void aTerminalGetsHarmlessTextHoweverTheBytesAreCut() throws IOException {
    byte[] bytes = "a\t$1\033[2J\r\n月🌙\rb\u009b\n".getBytes(UTF_8);
    for (int cut = 0; cut <= bytes.length; cut++) {
      shown.reset();
      RemoteOutput output = new RemoteOutput(shown::writeBytes, true);
      output.write(bytes, 0, cut);
      output.write(bytes, cut, bytes.length - cut);
      output.write(Hex.bytes("9b"));
      assertThat(shown.toString(UTF_8)).isEqualTo("a\t$1\\u001b[2J\n月🌙\nb\\u009b\n\ufffd");
    }
  }
}
