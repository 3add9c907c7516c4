package bt.protocol.rfcomm;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.BluetoothException.Reason;
import bt.testkit.Await;
import bt.testkit.FakeChannel;
import bt.testkit.FakePeer;
import bt.testkit.FakeSwap;
import bt.testkit.Hex;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(30)
class OutgoingTest extends OnTheWire {
  private static final String NEGOTIATE_1 = "03 ef 15 83 11 02 f0 07 00 9a02 00 07 70";
  private static final String NEGOTIATED_1 = "01 ef 15 81 11 02 e0 07 00 7f00 00 01 aa";

  /** As the responder, we reach the peer's channel 1 on DLCI 3. */
  private static final String NEGOTIATE_1_AS_RESPONDER = "01 ef 15 83 11 03 f0 07 00 9a02 00 07 aa";

  @Test
  void sendsOnlyAfterTheModemStatus() {
    FakeChannel port = open(connect(1));
    port.receive("41");
    expect();
    exchange("01 ef 09 e1 05 0b 8d aa", "0b ff 01 09 86", "0b ef 03 41 9a");
  }

  @Test
  void creditsGoWithDataThatWaitsForItsTurn() {
    FakeChannel port = open(connect(1));
    port.receive("41");
    port.closeFromPeer("closed");
    expect();
    exchange("01 ef 09 e1 05 0b 8d aa", "0b ff 03 09 41 86", "0b 53 01 b8");
  }

  @Test
  void twoProfilesThatAskAtOnceShareASessionEachWithItsOwnMtu() {
    connect(1);
    profiles.connect(PEER, channel(2).mtu(64));
    wire = peer.takeConnect().accept();
    expect(START);
    wire.receive(STARTED);
    assertThat(wire.takeAll())
        .containsExactlyInAnyOrder(
            Hex.bytes(NEGOTIATE_1), Hex.bytes("03 ef 15 83 11 04 f0 07 00 4000 00 07 70"));
    assertThat(peer.hasConnect()).isFalse();
  }

  @Test
  void usesTheSessionThatThePeerBegan() {
    peerConnects();
    CompletableFuture<FakeChannel> call = connect(1);
    expect(NEGOTIATE_1_AS_RESPONDER);
    exchange("03 ef 15 81 11 03 e0 07 00 7f00 00 01 70", "0d 3f 01 fa");
    exchange("0d 73 01 31", "01 ef 09 e3 05 0f 8d aa");
    assertThat(call).isCompleted();
    assertThat(peer.hasConnect()).isFalse();
  }

  @Test
  void thePeerReachesOurServerInASessionThatWeBegan() {
    profiles.listen(channel(1));
    open(connect(1));
    exchange("0d 3f 01 fa", "0d 73 01 31", "03 ef 09 e3 05 0f 8d 70");
    assertThat(profiles.takeAccepted()).isPresent();
  }

  @Test
  void whenBothBeginAtOnceWeRefuseAndThenJoinThePeersNextSession() {
    CompletableFuture<FakeChannel> call = connect(1);
    stack.settle();
    assertThat(peer.open(3).isOpen()).isFalse();
    peer.takeConnect().refuse("no resources");
    peerStarts();
    stack.advance(Duration.ofSeconds(1));
    expect(NEGOTIATE_1_AS_RESPONDER);
    assertThat(call).isNotDone();
  }

  @Test
  void aPeerThatKeepsClosingTheChannelIsTriedFiveTimes() {
    CompletableFuture<FakeChannel> call = connect(1);
    for (int i = 0; i < 5; i++) {
      stack.advance(Duration.ofSeconds(1));
      peer.takeConnect().accept().closeFromPeer("closed by the peer");
    }
    assertFailed(call, Reason.DISCONNECTED, "closed by the peer");
  }

  @Test
  void aPortThatIsInUseIsBusyButOneThatIsClosingIsWaitedFor() {
    FakeChannel port = open(connect(1));
    assertFailed(connect(1), Reason.BUSY, "connected to it already");
    port.closeFromPeer("closed");
    CompletableFuture<FakeChannel> again = connect(1);
    expect("0b 53 01 b8");
    exchange(OPENED_1, NEGOTIATE_1);
    assertThat(again).isNotDone();
  }

  @Test
  void eachDeviceHasItsOwnSession() {
    FakeChannel port = open(connect(1));
    FakePeer other = stack.peer(Address.parse("00:11:22:33:44:66"));
    CompletableFuture<FakeChannel> call = profiles.connect(other.address(), channel(1));
    stack.settle();
    wire = other.takeConnect().accept();
    expect(START);
    exchange("03 1f 01 36");
    assertFailed(call, Reason.REFUSED, "refused RFCOMM");
    assertThat(port.isOpen()).isTrue();
  }

  @Test
  void aRefusalNamesItsCause() {
    CompletableFuture<FakeChannel> call = connect(1);
    startSession();
    exchange("0b 1f 01 73");
    assertFailed(call, Reason.REFUSED, "nothing listens there, or it is in use");
  }

  @Test
  void anUnansweredPnEndsTheSession() {
    CompletableFuture<FakeChannel> call = connect(1);
    startSession();
    stack.advance(Duration.ofSeconds(20));
    assertFailed(call, Reason.TIMEOUT, "no answer to PN in time");
    assertThat(wire.isOpen()).isFalse();
  }

  @Test
  void anUnansweredSabmIsWithdrawnAfterAMinute() {
    CompletableFuture<FakeChannel> call = connect(1);
    startSession();
    exchange(NEGOTIATED_1, OPEN_1);
    stack.advance(Duration.ofSeconds(59));
    expect();
    stack.advance(Duration.ofSeconds(1));
    expect("0b 53 01 b8");
    assertFailed(call, Reason.TIMEOUT, "no answer to SABM in time");
  }

  @Test
  void aChannelThatIsClosedAtOnceWaitsForNoModemStatus() {
    open(connect(1)).closeFromPeer("closed");
    expect("0b 53 01 b8");
  }

  @Test
  void aCallThatAnUpdateCutsShortFailsAndItsDlcIsWithdrawn() {
    CompletableFuture<FakeChannel> call = connect(1);
    startSession();
    exchange(NEGOTIATED_1, OPEN_1);
    FakeSwap swap = stack.beginSwap(provider());
    assertThat(swap.isReady()).isFalse();
    swap.parkAnyway().finish();
    expect("0b 53 01 b8");
    assertThat(call).isCompletedExceptionally();
  }

  private void startSession() {
    stack.settle();
    wire = peer.takeConnect().accept();
    expect(START);
    exchange(STARTED, NEGOTIATE_1);
  }

  private FakeChannel open(CompletableFuture<FakeChannel> call) {
    startSession();
    exchange(NEGOTIATED_1, OPEN_1);
    exchange(OPENED_1, "03 ef 09 e3 05 0b 8d 70");
    return Await.result(call);
  }
}
