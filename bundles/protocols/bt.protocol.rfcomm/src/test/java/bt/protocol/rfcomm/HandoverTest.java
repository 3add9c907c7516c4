package bt.protocol.rfcomm;

import static org.assertj.core.api.Assertions.assertThat;

import bt.testkit.FakeChannel;
import bt.testkit.FakeSwap;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(30)
class HandoverTest extends OnTheWire {
  @Test
  void theStreamGoesOnWithItsCredits() {
    FakeChannel port = peerConnects();
    FakeSwap swap = stack.beginSwap(provider()).park();
    write(port, 201);
    exchange("0b ef 05 6869 9a");

    swap.finish();

    String full = "09 ef c9" + "00".repeat(100) + "40";
    expect(full, full);
    exchange("0b ff 01 01 86", "09 ef 03 00 40");
    assertThat(read(port)).asHexString().isEqualTo("6869");
    assertThat(port.isOpen()).isTrue();
    assertThat(profiles.takeAccepted()).isEmpty();
  }

  @Test
  void whatWaitsInEitherDirectionAndThePortsSettingsCarryOver() {
    FakeChannel port = oldPeerConnects();
    wire.receive("03 ef 15 93 11 0b 07 3c 3f 00 00 0901 70");
    port.stall();
    for (int i = 0; i < 100; i++) {
      peerSendsAFullFrame();
    }
    wire.takeAll();
    wire.stall();
    write(port, 127 * 6);

    stack.swap(provider());

    wire.resume();
    assertThat(wire.takeAll()).hasSize(6);
    assertThat(read(port)).hasSize(10_000);
    expect("01 ef 09 e3 05 0b 8d aa");
    exchange("03 ef 07 93 03 0b 70", "01 ef 15 91 11 0b 07 0b 01 11 13 7f3f aa");
  }

  @Test
  void aCloseDuringTheUpdateIsCarriedOutAndItsTimerSurvivesTheNext() {
    FakeChannel port = peerConnects();
    FakeSwap swap = stack.beginSwap(provider()).park();
    port.receive("41");
    port.closeFromPeer("closed");
    swap.finish();
    expect("09 ef 03 41 40", "09 53 01 d9");
    stack.advance(Duration.ofSeconds(19));
    stack.swap(provider());
    assertThat(wire.isOpen()).isTrue();
    stack.advance(Duration.ofSeconds(1));
    assertThat(wire.isOpen()).isFalse();
  }

  @Test
  void aPeerThatIsHalfwayThroughConnectingNoticesNothing() {
    peerStarts();
    wire.receive("03 ef 15 83 11 02 f0 07 00 6400 00 02 70");
    wire.takeAll();
    stack.swap(provider());
    exchange(OPEN_1, OPENED_1, "01 ef 09 e3 05 0b 8d aa");
    stack.swap(provider());
    exchange("03 ef 09 e1 05 0b 8d 70", "09 ff 01 09 5c");
  }
}
