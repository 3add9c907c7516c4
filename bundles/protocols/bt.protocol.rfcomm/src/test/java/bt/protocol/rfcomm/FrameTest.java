package bt.protocol.rfcomm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.io.ByteReader;
import bt.api.io.MalformedPacketException;
import bt.testkit.Hex;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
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

  @ParameterizedTest
  @ValueSource(strings = {"032f0109", "034301e8", "036301c2"})
  void aSabmDiscOrUaWithoutItsPollOrFinalBitIsDiscarded(String hex) {
    assertThatThrownBy(() -> Frame.parse(Hex.bytes(hex))).hasMessageEndingWith("poll or final bit");
  }

  @Test
  void framesMessagesAndNegotiationsSurviveARoundTrip() {
    Random random = new Random(3);
    int[] types = {Frame.SABM, Frame.UA, Frame.DM, Frame.DISC};
    for (int i = 0; i < 300; i++) {
      byte[] data = new byte[random.nextInt(random.nextBoolean() ? 130 : 1000)];
      random.nextBytes(data);
      int dlci = random.nextInt(62);
      boolean command = random.nextBoolean();
      for (Frame frame :
          List.of(
              Frame.of(dlci, types[i % types.length]),
              new Frame(dlci, Frame.UIH, i % 2 * random.nextInt(256), data))) {
        Frame read = Frame.parse(frame.toBytes(command));
        assertThat(List.of(read.dlci(), read.type(), read.credits()))
            .containsExactly(dlci, frame.type(), frame.credits());
        assertThat(read.information()).isEqualTo(frame.information());
      }
      Message message = carried(new Message(dlci, command, data));
      assertThat(message.type()).isEqualTo(dlci);
      assertThat(message.isCommand()).isEqualTo(command);
      assertThat(message.value()).isEqualTo(data);
      Negotiation terms =
          new Negotiation(
              dlci,
              i % 2 == 1,
              random.nextInt(64),
              1 + random.nextInt(32_767),
              i % 2 * random.nextInt(8));
      assertThat(Negotiation.parse(carried(terms.toMessage(command)))).isEqualTo(terms);
    }
  }

  private static Message carried(Message message) {
    return Message.parse(
        ByteReader.littleEndian(Frame.parse(message.toFrame().toBytes(true)).information()));
  }
}
