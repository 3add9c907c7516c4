package bt.profile.spp.rfcomm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.io.MalformedPacketException;
import bt.testkit.Hex;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FrameTest {
  @ParameterizedTest
  @CsvSource({"0, 033f011c", "24, 633f01a2"})
  void theCheckSequenceOfACommandCoversItsLength(int dlci, String spelled) {
    assertThat(Hex.of(Frame.of(dlci, Frame.SABM).toBytes(true))).isEqualTo(spelled);
  }

  @ParameterizedTest
  @CsvSource({"127, 0bffff05", "128, 0bff000105", "1011, 0bffe60705"})
  void theLengthTakesTwoBytesFrom128AndLeavesOutTheCredits(int size, String header) {
    String spelled = header + "00".repeat(size) + "86";
    assertThat(Hex.of(new Frame(2, Frame.UIH, 5, new byte[size]).toBytes(true))).isEqualTo(spelled);
    Frame read = Frame.parse(Hex.bytes(spelled));
    assertThat(read.credits()).isEqualTo(5);
    assertThat(read.information()).hasSize(size);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "033f01", "033f011d", "033f011c00", "0bef05419a", "0bff0386"})
  void aDamagedFrameIsMalformed(String hex) {
    assertThatThrownBy(() -> Frame.parse(Hex.bytes(hex)))
        .isInstanceOf(MalformedPacketException.class);
  }
}
