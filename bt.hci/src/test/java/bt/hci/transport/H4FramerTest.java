package bt.hci.transport;

import static org.assertj.core.api.Assertions.assertThat;

import bt.testkit.Hex;
import bt.testkit.ManualScheduler;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class H4FramerTest {
  private static final String RESET_DONE = "0e0401030c00";
  private static final String COMPLETED = "13050101000100";
  private static final HciPacket RESET = new HciPacket(HciPacket.Type.COMMAND, Hex.bytes("030c00"));

  private final ManualScheduler clock = new ManualScheduler();
  private final List<String> packets = new ArrayList<>();
  private boolean dataLost;
  private H4Framer framer = H4Framer.onUart(clock::nanos, this::keep, () -> dataLost = true);

  @Test
  void findsThePacketsHoweverTheBytesAreCut() {
    byte[] stream = Hex.bytes("04" + RESET_DONE + "02 01200001" + "ab".repeat(256) + "04 ff00");
    for (int size = 1; size <= stream.length; size++) {
      packets.clear();
      for (int start = 0; start < stream.length; start += size) {
        framer.accept(ByteBuffer.wrap(stream, start, Math.min(size, stream.length - start)));
      }
      assertThat(packets)
          .containsExactly("EVENT " + RESET_DONE, "ACL 01200001" + "ab".repeat(256), "EVENT ff00");
    }
    assertThat(dataLost).isFalse();
  }

  @Test
  void passesOverBytesThatCannotBeginAPacket() {
    accept("00 ff 01 80 04" + RESET_DONE);

    assertThat(packets).containsExactly("EVENT " + RESET_DONE);
    assertThat(dataLost).isFalse();
  }

  @ParameterizedTest
  @ValueSource(strings = {"02 0100 ffff", "02 ff0f 0100", "04 00", "04 13", "04 0f 00", "03 05"})
  void aStrayHeaderThatNoControllerWouldSendSwallowsNothing(String stray) {
    accept(stray + "04" + COMPLETED);

    assertThat(packets).containsExactly("EVENT " + COMPLETED);
  }

  @Test
  void theAnswerToResetIsFoundAfterAnyJunk() {
    Random random = new Random(6);
    for (int i = 0; i < 2000; i++) {
      byte[] junk = new byte[random.nextInt(80)];
      random.nextBytes(junk);
      framer.sending(RESET);
      accept(Hex.of(junk) + "04" + RESET_DONE + "04" + COMPLETED);

      assertThat(packets).endsWith("EVENT " + RESET_DONE, "EVENT " + COMPLETED);
      packets.clear();
    }
    assertThat(dataLost).isFalse();
  }

  @Test
  void anAnswerToResetThatLostAByteDoesNotSpoilTheNext() {
    framer.sending(RESET);
    accept("04 0e0401030c");
    framer.sending(RESET);
    accept("04" + RESET_DONE);

    assertThat(packets).containsExactly("EVENT " + RESET_DONE);
  }

  @Test
  void aPacketThatLostAByteIsGivenUpAfterASilence() {
    accept("04 0e0401030c");
    clock.advance(H4Framer.SILENCE);
    accept("04" + COMPLETED);

    assertThat(packets).containsExactly("EVENT " + COMPLETED);
  }

  @Test
  void aPauseInsideAPacketLosesNothing() {
    accept("04 0e0401");
    clock.advance(Duration.ofSeconds(9));
    accept("030c00 02 01200400");
    clock.advance(H4Framer.SILENCE.minusMillis(1));
    accept("040e0401");

    assertThat(packets).containsExactly("EVENT " + RESET_DONE, "ACL 01200400040e0401");
  }

  @Test
  void aByteLostAmongAPeersDataIsReported() {
    accept("02 01200200 abcd 00 00 31 04" + COMPLETED);
    assertThat(dataLost).isFalse();

    accept("02 01200200 ab 04" + COMPLETED);
    assertThat(dataLost).isTrue();
  }

  @Test
  void aSocketCarriesPacketsOfAnySize() {
    framer = H4Framer.reliable(HciPacket.Type.COMMAND, this::keep);
    accept("02 0100 ffff" + "04".repeat(0xFFFF));

    assertThat(packets).containsExactly("ACL 0100ffff" + "04".repeat(0xFFFF));
  }

  private void accept(String hex) {
    framer.accept(ByteBuffer.wrap(Hex.bytes(hex)));
  }

  private void keep(HciPacket packet) {
    packets.add(packet.toString());
  }
}
