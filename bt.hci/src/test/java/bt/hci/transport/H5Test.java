package bt.hci.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.io.ByteWriter;
import bt.testkit.Hex;
import bt.testkit.ManualScheduler;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class H5Test {
  private static final String SYNC = "c0002f00d0017ec0";
  private static final String SYNC_RESPONSE = "c0002f00d0027dc0";
  private static final String BARE_CONFIG = "c0002f00d003fcc0";
  private static final String BARE_CONFIG_RESPONSE = "c0002f00d0047bc0";

  /** With a field the header's checksum is 0xC0, which is escaped. */
  private static final String CONFIG = "c0003f00dbdc03fc";

  private static final String CONFIG_RESPONSE = "c0003f00dbdc047b";
  private static final String WAKEUP = "c0002f00d005fac0";
  private static final String WOKEN = "c0002f00d006f9c0";
  private static final String SLEEP = "c0002f00d00778c0";
  private static final String ACK_1 = "c0080000f7c0";
  private static final String ACK_2 = "c0100000efc0";
  private static final String RESET_0 = "c08031004e030c00c0";
  private static final String RESET_1 = "c08131004d030c00c0";
  private static final String RESET_2 = "c08231004c030c00c0";
  private static final String EVENT_0 = "c08024005bff00c0";
  private static final String EVENT_1 = "c08124005aff00c0";
  private static final HciPacket RESET = new HciPacket(HciPacket.Type.COMMAND, Hex.bytes("030c00"));

  private final ManualScheduler clock = new ManualScheduler();
  private final H5End host = new H5End(H5Link.Role.HOST, clock);
  private final H5End controller = new H5End(H5Link.Role.CONTROLLER, clock);

  @Test
  void aHostRepeatsEachStepOfTheSetUpAndHoldsPacketsBack() throws IOException {
    host.link.send(RESET);
    assertThat(host.says()).containsExactly(SYNC);
    clock.advance(H5Link.SET_UP_REPEAT);
    host.hear(EVENT_0, BARE_CONFIG);
    assertThat(host.says()).containsExactly(SYNC);

    host.hear(SYNC, SYNC_RESPONSE);
    assertThat(host.says()).containsExactly(SYNC_RESPONSE, CONFIG + "17c0");
    clock.advance(H5Link.SET_UP_REPEAT);
    host.hear(BARE_CONFIG);
    assertThat(host.says()).containsExactly(BARE_CONFIG_RESPONSE, CONFIG + "17c0");

    host.hear(BARE_CONFIG_RESPONSE);
    assertThat(host.says()).containsExactly(RESET_0);
    assertThat(host.packets).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"04, 04", "3f, 17", "10, 11"})
  void aControllerWaitsForAHostAndGrantsNoMoreThanItOffers(String offer, String grant)
      throws IOException {
    assertThat(controller.says()).isEmpty();
    controller.hear(SYNC);
    assertThat(controller.says()).containsExactly(SYNC_RESPONSE, SYNC);
    controller.hear(SYNC_RESPONSE, CONFIG + offer + "c0");
    assertThat(controller.says()).containsExactly(CONFIG_RESPONSE + grant + "c0", BARE_CONFIG);
  }

  @Test
  void theWindowHoldsPacketsBackAndWhatIsNotAcknowledgedIsSentAgain() throws IOException {
    activateHost("02");
    for (int i = 0; i < 3; i++) {
      host.link.send(RESET);
    }
    assertThat(host.says()).containsExactly(RESET_0, RESET_1);
    clock.advance(H5End.RESEND);
    assertThat(host.says()).containsExactly(RESET_0, RESET_1);

    host.hear("c0280000d7c0");
    assertThat(host.says()).as("after an acknowledgement of what was never sent").isEmpty();
    host.hear(ACK_1);
    assertThat(host.says()).containsExactly(RESET_2);
    clock.advance(H5End.RESEND);
    assertThat(host.says()).containsExactly(RESET_1, RESET_2);
  }

  @Test
  void packetsAreTakenOnceAndInOrder() throws IOException {
    activateHost("07");
    host.hear(EVENT_1);
    assertThat(host.says()).containsExactly("c0000000ffc0");
    host.hear(EVENT_0, EVENT_0);
    assertThat(host.says()).containsExactly(ACK_1);
    host.hear(EVENT_1);
    assertThat(host.says()).containsExactly(ACK_2);
    assertThat(host.packets).containsExactly("EVENT ff00", "EVENT ff00");
  }

  /** The CRCs were computed by the table and the bit reversal of Linux's {@code hci_bcsp.c}. */
  @ParameterizedTest
  @CsvSource({
    "0, 0, false, 1, dadceded, 4041007e, a97a",
    "0, 0, true, 1, 030c00, c031000e, 9798",
    "3, 5, true, 2, 012014000102030405060708090a0b0c0d0e0f1011121314, eb820191, 61d5"
  })
  void theCrcIsLinuxs(
      int sequence,
      int ack,
      boolean reliable,
      int type,
      String payload,
      String header,
      String crc) {
    H5Frame frame = new H5Frame(sequence, ack, true, reliable, type, Hex.bytes(payload));

    assertThat(Hex.of(frame.toBytes())).isEqualTo(header + payload + crc);
  }

  @Test
  void escapedFlowControlBytesAreReadThoughNoneWasAgreed() throws IOException {
    activateHost("07");

    host.hear("c0 8044003b ff02 dbde dbdf c0");

    assertThat(host.packets).containsExactly("EVENT ff021113");
  }

  @Test
  void anyFlippedBitIsNoticed() {
    byte[] good = new H5Frame(3, 5, true, true, 2, Hex.bytes("01200300c0db11")).toBytes();
    assertThat(H5Frame.parse(good)).isNotNull();
    for (int bit = 0; bit < good.length * 8; bit++) {
      byte[] bad = good.clone();
      bad[bit / 8] ^= (byte) (1 << bit % 8);
      assertThat(H5Frame.parse(bad)).isNull();
    }
  }

  @Test
  void aSleepingPeerIsWokenFirst() throws IOException {
    activateHost("07");
    host.hear(SLEEP);
    assertThat(host.says()).isEmpty();
    host.link.send(RESET);
    assertThat(host.says()).containsExactly(WAKEUP);
    clock.advance(H5Link.WAKE_UP_REPEAT);
    assertThat(host.says()).containsExactly(WAKEUP);
    host.hear(WOKEN);
    assertThat(host.says()).containsExactly(RESET_0);
    host.hear(WAKEUP);
    assertThat(host.says()).containsExactly(WOKEN);
  }

  @Test
  void aControllerThatRestartsIsLost() throws IOException {
    activateHost("07");

    assertThatThrownBy(() -> host.hear(SYNC)).hasMessage("the controller has restarted");
  }

  @Test
  void aControllerThatAcknowledgesNothingIsLost() throws IOException {
    activateHost("07");
    clock.advance(Duration.ofHours(1));
    host.link.send(RESET);
    assertThat(host.says()).containsExactly(RESET_0);
    clock.advance(H5Link.PATIENCE);

    assertThatThrownBy(host::says).hasMessage("it has acknowledged nothing for 5 s");
  }

  @Test
  void aNewHostGetsNothingOfTheLastOnes() throws IOException {
    host.link.send(RESET);
    exchange(host, UnaryOperator.identity());
    controller.link.send(new HciPacket(HciPacket.Type.EVENT, Hex.bytes("ff00")));

    H5End next = new H5End(H5Link.Role.HOST, clock);
    next.link.send(RESET);
    for (int i = 0; i < 3; i++) {
      exchange(next, UnaryOperator.identity());
    }
    assertThat(controller.packets).containsExactly("COMMAND 030c00", "COMMAND 030c00");
    assertThat(next.packets).isEmpty();
  }

  @Test
  void everyPacketCrossesALineThatDamagesAFrameInTen() throws IOException {
    Random random = new Random(5);
    List<String> sent = new ArrayList<>();
    for (int i = 0; i < 500; i++) {
      byte[] data = new byte[random.nextInt(300)];
      random.nextBytes(data);
      HciPacket packet =
          new HciPacket(
              HciPacket.Type.ACL,
              ByteWriter.littleEndian().u16(1).u16(data.length).bytes(data).toArray());
      host.link.send(packet);
      controller.link.send(packet);
      sent.add(packet.toString());
    }
    for (int i = 0; i < 1000; i++) {
      exchange(host, frame -> random.nextInt(10) == 0 ? damaged(frame, random) : frame);
      clock.advance(H5End.RESEND);
    }
    assertThat(controller.packets).isEqualTo(sent);
    assertThat(host.packets).isEqualTo(sent);
  }

  @Test
  void junkAndEndlessFramesArePassedOver() throws IOException {
    activateHost("07");
    host.hear("db00c0c0dbc0", "55".repeat(3 * H5Frame.LONGEST), EVENT_0);

    assertThat(host.packets).containsExactly("EVENT ff00");
  }

  @Test
  void aPacketThatNoFrameHoldsIsRefused() {
    assertThatThrownBy(() -> host.link.send(new HciPacket(HciPacket.Type.ACL, new byte[4096])))
        .hasMessage("H5 cannot carry a packet of 4096 bytes");
  }

  private void activateHost(String configuration) throws IOException {
    host.hear(SYNC_RESPONSE, CONFIG_RESPONSE + configuration + "c0");
    assertThat(host.says()).isEmpty();
  }

  /** Lets both ends talk until neither has more to say. */
  private void exchange(H5End someHost, UnaryOperator<String> line) throws IOException {
    for (boolean talking = true; talking; ) {
      List<String> down = someHost.says();
      controller.hear(down.stream().map(line).toArray(String[]::new));
      List<String> up = controller.says();
      someHost.hear(up.stream().map(line).toArray(String[]::new));
      talking = !down.isEmpty() || !up.isEmpty();
    }
  }

  /** Loses a byte, changes it or adds one. */
  private static String damaged(String frame, Random random) {
    int at = 2 * random.nextInt(frame.length() / 2);
    String other = "%02x".formatted(random.nextInt(256));
    String replacement =
        List.of("", other, other + frame.substring(at, at + 2)).get(random.nextInt(3));
    return frame.substring(0, at) + replacement + frame.substring(at + 2);
  }
}
