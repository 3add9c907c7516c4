package bt.protocol.rfcomm;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.io.ByteWriter;
import bt.api.profile.Channel;
import bt.testkit.FakeChannel;
import bt.testkit.Hex;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(30)
class IncomingTest extends OnTheWire {
  /** DM, where a DISC would make the stream look complete. */
  private static final String BROKEN_1 = "0b 1f 01 73";

  /** Eight packets in the channel, and the frames of 100 bytes that 24 of the largest hold. */
  private static final int MOST_UNREAD = 800 + 24_200;

  @Test
  void bytesGoBothWaysAndThePeersCloseIsTheEndOfTheStream() {
    FakeChannel port = peerConnects();
    assertThat(wire.priority()).isEqualTo(Channel.Priority.MEDIA);
    port.receive("6f6b");
    expect("09 ef 05 6f6b 40");
    exchange("0b ef 05 6869 9a");
    exchange("0b 53 01 b8", OPENED_1);

    assertThat(read(port)).asHexString().isEqualTo("6869");
    assertThat(port.isOpen()).isFalse();
    assertThat(port.abortedWith()).isEmpty();
    exchange("03 53 01 fd", STARTED);
    assertThat(wire.isOpen()).isFalse();
  }

  @Test
  void closeSendsWhatWasWrittenAsCreditsComeAndThenEndsTheIdleSession() {
    FakeChannel port = peerConnects();
    write(port, 201);
    port.closeFromPeer("closed");
    String full = "09 ef c9" + "00".repeat(100) + "40";
    expect(full, full);
    exchange("0b ff 01 05 86", "09 ef 03 00 40", "09 53 01 d9");
    exchange("09 73 01 f3");
    stack.advance(Duration.ofSeconds(5));
    expect("01 53 01 9c");
    exchange("01 73 01 b6");
    assertThat(wire.isOpen()).isFalse();
  }

  @Test
  void aPeerThatTakesNothingCannotHoldAClosedConnection() {
    FakeChannel port = peerConnects();
    write(port, 201);
    port.closeFromPeer("closed");
    stack.advance(Duration.ofSeconds(29));
    assertThat(wire.takeAll()).hasSize(2);
    stack.advance(Duration.ofSeconds(1));
    expect(BROKEN_1);
  }

  @Test
  void creditsStopWhenTheBufferIsFullAndComeAgainAsItIsRead() {
    FakeChannel port = peerConnects();
    port.stall();
    int credits = 16;
    int sent = 0;
    while (credits > 0) {
      peerSendsAFullFrame();
      sent += 100;
      credits += wire.takeAll().stream().mapToInt(grant -> grant[3]).sum() - 1;
    }
    assertThat(sent).isEqualTo(MOST_UNREAD);
    // What waits in RFCOMM goes on in one large packet, which makes room for ten frames.
    port.drain(1);
    expect("09 ff 01 0a 5c");
    assertThat(read(port)).hasSize(MOST_UNREAD);
  }

  @Test
  void aPeerThatOverrunsTheBufferLosesItsConnectionAndNotSomeBytes() {
    FakeChannel port = peerConnects();
    port.stall();
    for (int i = 0; i < MOST_UNREAD / 100; i++) {
      peerSendsAFullFrame();
    }
    wire.takeAll();
    peerSendsAFullFrame();
    expect("09 53 01 d9");
    assertThat(port.queued()).isEqualTo(32);
    assertThat(read(port)).hasSize(MOST_UNREAD);
    assertBroken(port, "ignored flow control");
  }

  @Test
  void aProfileIsHeldBackWhileThePeerGivesNoCredit() {
    FakeChannel port = peerConnects();
    write(port, 200);
    port.receive("");
    port.receive("41");
    assertThat(wire.takeAll()).hasSize(2);
    assertThat(port.heldBack()).isEqualTo(2);
    exchange("0b ff 01 01 86", "09 ef 03 41 40");
    assertThat(port.heldBack()).isZero();
  }

  @Test
  void aProfileGetsNoPacketOverItsMtu() {
    peerStarts();
    profiles.listen(channel(1).mtu(40));
    exchange(
        "03 ef 15 83 11 02 f0 07 00 6400 00 02 70", "01 ef 15 81 11 02 e0 07 00 2800 00 07 aa");
    wire.receive(OPEN_1);
    FakeChannel port = accepted();
    assertThat(port.localMtu()).isEqualTo(40);
    peerSendsAFullFrame();
    assertThat(port.takeAll()).extracting(packet -> packet.length).containsExactly(40, 40, 20);
  }

  @Test
  void aProfileThatBreaksLeavesTheOthersOnTheSession() {
    FakeChannel first = oldPeerConnects();
    FakeChannel second = peerOpensASecond();
    first.failFromPeer(new BluetoothException(Reason.NOT_READY, "the profile has stopped"));
    expect(BROKEN_1);
    stack.advance(Duration.ofMinutes(2));
    second.receive("41");
    expect("11 ef 03 41 bf");
    exchange("13 ef 03 42 65");
    assertThat(read(second)).containsExactly(0x42);
  }

  @Test
  void aListenerThatGoesAfterTheNegotiationGetsNoChannel() {
    peerStarts();
    exchange(
        "03 ef 15 83 11 02 f0 07 00 6400 00 02 70", "01 ef 15 81 11 02 e0 07 00 6400 00 07 aa");
    profiles.stopListening(1);
    exchange(OPEN_1, "0b 1f 01 73");
    assertThat(profiles.takeAccepted()).isEmpty();
  }

  @Test
  void aPeerWithoutCreditsStopsUsByMscOrByFcoff() {
    FakeChannel port = oldPeerConnects();
    exchange("03 ef 09 e3 05 0b 8f 70", "01 ef 09 e1 05 0b 8f aa");
    exchange("03 ef 05 63 01 70", "01 ef 05 61 01 aa");
    write(port, 128);
    exchange("03 ef 09 e3 05 0b 8d 70", "01 ef 09 e1 05 0b 8d aa");
    exchange(
        "03 ef 05 a3 01 70",
        "01 ef 05 a1 01 aa",
        "09 ef ff" + "00".repeat(127) + "40",
        "09 ef 03 00 40");
    exchange("03 ef 09 e3 05 0b 8f 70", "01 ef 09 e1 05 0b 8f aa");
    port.receive("01");
    expect();
  }

  @Test
  void aLaterPortHasCreditsWithoutNegotiating() {
    peerConnects();
    exchange("0b 53 01 b8", OPENED_1);
    exchange(OPEN_1, OPENED_1, "01 ef 09 e3 05 0b 8d aa");
    exchange("03 ef 09 e1 05 0b 8d 70", "09 ff 01 10 5c");
    accepted().receive("41");
    expect();
    exchange("0b ff 01 01 86", "09 ef 03 41 40");
  }

  @Test
  void withoutCreditsThePollBitAddsNoByte() {
    FakeChannel port = oldPeerConnects();
    exchange("0b ff 05 6869 86");
    assertThat(read(port)).asHexString().isEqualTo("6869");
  }

  @Test
  void negotiatingTheControlChannelDoesNotEndTheSession() {
    peerConnects();
    exchange("03 ef 15 83 11 00 f0 07 00 6400 00 07 70");
    assertThat(stack.counter("unexpected")).isOne();
  }

  @Test
  void weStopAPeerWithoutCreditsByMsc() {
    FakeChannel port = oldPeerConnects();
    port.stall();
    for (int i = 0; i < 200; i++) {
      peerSendsAFullFrame();
    }
    expect("01 ef 09 e3 05 0b 8f aa");
    assertThat(read(port)).hasSize(20_000);
    expect("01 ef 09 e3 05 0b 8d aa");
  }

  @Test
  void aSlowLinkHoldsFewPacketsAndPortsTakeTurns() {
    FakeChannel first = oldPeerConnects();
    FakeChannel second = peerOpensASecond();
    wire.stall();
    write(first, 127 * 8);
    write(second, 127 * 4);
    assertThat(wire.queued()).isEqualTo(4);
    wire.resume();
    List<String> dlcis = wire.takeAll().stream().map(frame -> "" + (frame[0] >> 2)).toList();
    assertThat(String.join("", dlcis)).isIn("2222" + "24242424", "2222" + "42424242");
  }

  @ParameterizedTest
  @CsvSource(
      textBlock =
          """
          # Test; RLS; RPN that asks; an unknown command; PN on an open DLC
          03 ef 0b 23 07 010203 70, 01 ef 0b 21 07 010203 aa
          03 ef 09 53 05 0b 03 70, 01 ef 09 51 05 0b 03 aa
          03 ef 07 93 03 0b 70, 01 ef 15 91 11 0b 03 03 00 11 13 7f3f aa
          03 ef 05 43 01 70, 01 ef 07 11 03 43 aa
          03 ef 15 83 11 02 f0 07 00 3000 00 07 70, 01 ef 15 81 11 02 00 07 00 6400 00 00 aa
          """)
  void commandsOfTheMultiplexerAreAnswered(String command, String response) {
    peerConnects();
    exchange(command, response);
  }

  @Test
  void portSettingsChangeByTheMaskEvenBeforeTheDlcOpens() {
    peerStarts();
    exchange(
        "03 ef 15 93 11 0b 07 3c 3f 00 00 0901 70", "01 ef 15 91 11 0b 07 0b 01 11 13 0901 aa");
    exchange("03 ef 07 93 03 0b 70", "01 ef 15 91 11 0b 07 0b 01 11 13 7f3f aa");
  }

  @Test
  void theFrameSizeFitsTheChannel() {
    peerStarts();
    exchange(
        "03 ef 15 83 11 02 00 07 00 ff7f 00 00 70", "01 ef 15 81 11 02 00 07 00 9a02 00 00 aa");
  }

  @Test
  void whatIsNotServedGetsDm() {
    peerStarts();
    exchange("03 ef 15 83 11 04 f0 07 00 6400 00 07 70", "13 1f 01 bc");
    exchange("13 3f 01 96", "13 1f 01 bc");
    // Channel 1, but on the peer's own side.
    exchange("0f 3f 01 9b", "0f 1f 01 b1");
    exchange("0b 53 01 b8", "0b 1f 01 73");
    exchange("0b ef 03 41 9a", "0b 1f 01 73");
    assertThat(profiles.takeAccepted()).isEmpty();
  }

  @Test
  void noDlcOpensBeforeTheSessionWhichMustStartInTime() {
    profiles.listen(channel(1));
    wire = peer.open(3);
    exchange(OPEN_1, "0b 1f 01 73");
    stack.advance(Duration.ofSeconds(20));
    assertThat(wire.isOpen()).isFalse();
  }

  @Test
  void aLostLinkIsAnErrorWithItsCause() {
    FakeChannel port = peerConnects();
    peer.dropLinks("connection timeout");
    assertBroken(port, "connection timeout");
  }

  @Test
  void aProviderThatStopsFailsItsConnections() {
    FakeChannel port = peerConnects();
    context.stop();
    assertBroken(port, "RFCOMM has stopped");
    expect();
  }

  @Test
  void disconnectingTheDeviceEndsTheSession() {
    FakeChannel port = peerConnects();
    CompletableFuture<Void> done = context.running().disconnect(PEER);
    expect(BROKEN_1, "01 53 01 9c");
    exchange("01 73 01 b6");
    assertThat(done).isCompleted();
    assertBroken(port, "closed by this side");
  }

  @Test
  void answersWaitForAFullChannelButNotWithoutBound() {
    FakeChannel port = peerConnects();
    wire.stall();
    IntStream.range(0, 300).forEach(i -> wire.receive("03 ef 05 23 01 70"));
    wire.resume();
    assertThat(wire.takeAll()).hasSize(300);
    wire.stall();
    IntStream.range(0, 400).forEach(i -> wire.receive("03 ef 05 23 01 70"));
    assertThat(stack.counter("flooded")).isOne();
    assertThat(port.isOpen()).isFalse();
  }

  @Test
  void nonsenseOnTheControlChannelIsCountedAndHarmsNoConnection() {
    FakeChannel port = peerConnects();
    Random random = new Random(7);
    int[] types = {0x83, 0x81, 0xe3, 0xe1, 0x93, 0x53, 0x23, 0x11, 0x63, 0x02};
    for (int i = 0; i < 3000; i++) {
      byte[] value = new byte[random.nextInt(10)];
      random.nextBytes(value);
      ByteWriter frame = ByteWriter.littleEndian().u8(0x03).u8(0xef).u8(value.length * 2 + 5);
      frame.u8(types[random.nextInt(types.length)]).u8(value.length * 2 + 1).bytes(value);
      wire.receive(frame.u8(0x70).toArray());
    }
    wire.takeAll();
    assertThat(stack.counter("malformed")).isPositive();
    port.receive("41");
    expect("09 ef 03 41 40");
  }

  @Test
  void aStalledLinkCannotHoldAClosedConnection() {
    FakeChannel port = oldPeerConnects();
    wire.stall();
    write(port, 1000);
    stack.settle();
    port.closeFromPeer("closed");
    stack.advance(Duration.ofSeconds(30));
    wire.resume();
    assertThat(wire.takeAll()).hasSize(5).last().isEqualTo(Hex.bytes(BROKEN_1));
  }
}
