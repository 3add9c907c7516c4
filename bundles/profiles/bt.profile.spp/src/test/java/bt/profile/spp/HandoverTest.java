package bt.profile.spp;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Registration;
import bt.api.sdp.ServiceRecord;
import bt.api.serial.SerialConnection;
import bt.api.serial.SerialServer;
import bt.testkit.FakeProfileContext;
import bt.testkit.FakeSwap;
import bt.testkit.Hex;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(30)
class HandoverTest extends OnTheWire {
  /** Version 1, after {@link #peerConnects}. Every later release must read it. */
  private static final String SAMPLE =
      // One server: channel 1, not by its wish; its UUID and name.
      "01 01 00 0000110100001000800000805f9b34fb 0004 506f7274"
          // One session: the peer's, not stopped, with credits, OPEN, no timer, no backlog.
          + "0001 00 00 01 0004 4f50454e 00000000 0000"
          // One DLC: DLCI 2, OPEN, frames of 100, with credits: 2 ours and 16 the peer's.
          + "01 02 0004 4f50454e 0064 01 00000002 10"
          // Neither side stopped; the port's settings; no timer.
          + "00 00 0303001113 00000000";

  @Test
  void theStoredSampleIsWhatWeWriteAndTheStreamGoesOnFromIt() throws IOException {
    SerialConnection connection = peerConnects();
    FakeSwap swap = stack.beginSwap(new SppProfile()).park();
    assertThat(swap.handovers().get(0).state()).isEqualTo(Hex.bytes(SAMPLE));
    connection.output().write(new byte[201]);
    exchange("0b ef 05 6869 9a");

    FakeProfileContext successor = swap.replaceState(0, 1, Hex.bytes(SAMPLE)).finish().get(0);

    String full = "09 ef c9" + "00".repeat(100) + "40";
    expect(full, full);
    exchange("0b ff 01 01 86", "09 ef 03 00 40");
    assertThat(connection.input().readNBytes(2)).asHexString().isEqualTo("6869");
    assertThat(successor.isConnected(PEER)).isTrue();
    assertThat(server.connections).hasSize(1);
  }

  @Test
  void serversKeepTheirChannels() {
    Registration first = stack.addService(SerialServer.class, new Server("First"));
    stack.addService(SerialServer.class, server);
    first.close();
    List<ServiceRecord> before = stack.records();
    stack.swap(new SppProfile());
    assertThat(stack.records()).isEqualTo(before);
    assertThat(server.told).containsExactly("channel 2", "channel 2");
  }

  @Test
  void aCloseDuringTheUpdateIsCarriedOutAndItsTimerSurvivesTheNext() throws IOException {
    SerialConnection connection = peerConnects();
    FakeSwap swap = stack.beginSwap(new SppProfile()).park();
    connection.output().write(0x41);
    connection.close();
    swap.finish();
    expect("09 ef 03 41 40", "09 53 01 d9");
    stack.advance(Duration.ofSeconds(19));
    stack.swap(new SppProfile());
    assertThat(wire.isOpen()).isTrue();
    stack.advance(Duration.ofSeconds(1));
    assertThat(wire.isOpen()).isFalse();
  }

  @Test
  void aPeerThatIsHalfwayThroughConnectingNoticesNothing() {
    peerStarts();
    wire.receive("03 ef 15 83 11 02 f0 07 00 6400 00 02 70");
    wire.takeAll();
    stack.swap(new SppProfile());
    exchange(OPEN_1, OPENED_1, "01 ef 09 e3 05 0b 8d aa");
    stack.swap(new SppProfile());
    exchange("03 ef 09 e1 05 0b 8d 70", "09 ff 01 09 5c");
  }
}
