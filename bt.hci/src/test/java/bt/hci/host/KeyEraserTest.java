package bt.hci.host;

import static org.assertj.core.api.Assertions.assertThat;

import bt.hci.transport.HciPacket;
import bt.testkit.Hex;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KeyEraserTest {
  private static final String KEY = "a1a2a3a4a5a6a7a8a9aaabacadaeafb0";
  private static final String ZEROS = "00".repeat(16);

  private final KeyEraser eraser = new KeyEraser();

  @ParameterizedTest
  @CsvSource({
    "COMMAND, 0b0416 665544332211 KEY",
    "COMMAND, 0d0417 665544332211 10 KEY",
    "COMMAND, 19201c 4000 0102030405060708 0900 KEY",
    "COMMAND, 1a2012 4000 KEY",
    "EVENT, 1817 665544332211 KEY 05",
    "ACL, 4020 1500 1100 0600 03 KEY",
    "ACL, 4020 1500 1100 0600 04 KEY",
    "ACL, 4020 1500 1100 0600 06 KEY",
    "ACL, 4000 1500 1100 0700 08 KEY"
  })
  void keysBecomeZerosAndAllElseStays(HciPacket.Type type, String layout) {
    HciPacket packet = new HciPacket(type, Hex.bytes(layout.replace("KEY", KEY)));
    assertThat(eraser.erase(packet, true).bytes())
        .isEqualTo(Hex.bytes(layout.replace("KEY", ZEROS)));
    assertThat(Hex.of(packet.bytes())).as("the packet that is sent").contains(KEY);
  }

  @Test
  void aKeyIsErasedWhereverItsFrameIsCut() {
    String frame = "1100060006" + KEY;
    for (int cut = 2; cut < frame.length(); cut += 2) {
      String first = data("4020", frame.substring(0, cut), true);
      assertThat(data("4020", "010004000a", false))
          .as("the other direction")
          .isEqualTo("010004000a");
      assertThat(first + data("4010", frame.substring(cut), true)).isEqualTo("1100060006" + ZEROS);
    }
  }

  @Test
  void otherDataStaysUnlessItsStartWasMissed() {
    assertThat(data("4010", KEY, true)).isEqualTo(ZEROS);
    assertThat(data("4020", "1100040006", true) + data("4010", KEY, true))
        .isEqualTo("1100040006" + KEY);
  }

  @Test
  void aLinkThatHasEndedIsForgotten() {
    data("4021", "1100040006", true);
    data("4121", "1100040006", true);
    eraser.erase(new HciPacket(HciPacket.Type.EVENT, Hex.bytes("0504 00 4001 08")), true);
    assertThat(data("4011", KEY, true)).isEqualTo(ZEROS);
    assertThat(data("4111", KEY, true)).as("another link").isEqualTo(KEY);
  }

  private String data(String handle, String payload, boolean received) {
    byte[] bytes = Hex.bytes(handle + "%02x00".formatted(payload.length() / 2) + payload);
    return Hex.of(eraser.erase(new HciPacket(HciPacket.Type.ACL, bytes), received).bytes())
        .substring(8);
  }
}
