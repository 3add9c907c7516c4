package bt.profile.spp;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.BluetoothException.Reason;
import bt.api.serial.SerialConnection;
import bt.api.serial.SerialPorts;
import bt.api.serial.SerialServer;
import bt.testkit.Await;
import bt.testkit.FakePeer;
import bt.testkit.FakeSwap;
import java.io.IOException;
import java.time.Duration;
import java.util.UUID;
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
  void connectsByTheRecordAndSendsOnlyAfterTheModemStatus() throws IOException {
    UUID service = UUID.fromString("11111111-2222-3333-4444-555555555555");
    peer.withRecord(Records.of(service, "Theirs", 1));
    SerialConnection connection = open(ports().connect(PEER, service));
    connection.output().write(0x41);
    expect();
    exchange("01 ef 09 e1 05 0b 8d aa", "0b ff 03 09 41 86");
    assertThat(connection.isIncoming()).isFalse();
  }

  @Test
  void usesTheSessionThatThePeerBegan() {
    peerConnects();
    CompletableFuture<SerialConnection> call = ports().connect(PEER, 1);
    expect(NEGOTIATE_1_AS_RESPONDER);
    exchange("03 ef 15 81 11 03 e0 07 00 7f00 00 01 70", "0d 3f 01 fa");
    exchange("0d 73 01 31", "01 ef 09 e3 05 0f 8d aa");
    assertThat(call).isCompleted();
    assertThat(peer.hasConnect()).isFalse();
  }

  @Test
  void thePeerReachesOurServerInASessionThatWeBegan() {
    stack.addService(SerialServer.class, server);
    open(ports().connect(PEER, 1));
    exchange("0d 3f 01 fa", "0d 73 01 31", "03 ef 09 e3 05 0f 8d 70");
    assertThat(server.connections).hasSize(1);
  }

  @Test
  void whenBothBeginAtOnceWeRefuseAndThenJoinThePeersNextSession() {
    CompletableFuture<SerialConnection> call = ports().connect(PEER, 1);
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
    CompletableFuture<SerialConnection> call = ports().connect(PEER, 1);
    for (int i = 0; i < 5; i++) {
      stack.advance(Duration.ofSeconds(1));
      peer.takeConnect().accept().closeFromPeer("closed by the peer");
    }
    assertFailed(call, Reason.DISCONNECTED, "closed by the peer");
  }

  @Test
  void aPortThatIsInUseIsBusyButOneThatIsClosingIsWaitedFor() {
    SerialConnection connection = open(ports().connect(PEER, 1));
    assertFailed(ports().connect(PEER, 1), Reason.BUSY, "connected to it already");
    connection.close();
    CompletableFuture<SerialConnection> again = ports().connect(PEER, 1);
    expect("0b 53 01 b8");
    exchange(OPENED_1, NEGOTIATE_1);
    assertThat(again).isNotDone();
  }

  @Test
  void eachDeviceHasItsOwnSession() {
    SerialConnection connection = open(ports().connect(PEER, 1));
    FakePeer other = stack.peer(Address.parse("00:11:22:33:44:66"));
    CompletableFuture<SerialConnection> call = ports().connect(other.address(), 1);
    stack.settle();
    wire = other.takeConnect().accept();
    expect(START);
    exchange("03 1f 01 36");
    assertFailed(call, Reason.REFUSED, "refused RFCOMM");
    assertThat(connection.isOpen()).isTrue();
  }

  @Test
  void failuresNameTheirCause() {
    assertFailed(ports().connect(PEER, 31), Reason.INVALID, "channels are 1 to 30, not 31");
    assertFailed(ports().connect(PEER, SerialPorts.SERIAL_PORT), Reason.UNSUPPORTED, "over RFCOMM");
    CompletableFuture<SerialConnection> call = ports().connect(PEER, 1);
    startSession();
    exchange("0b 1f 01 73");
    assertFailed(call, Reason.REFUSED, "nothing listens there, or it is in use");
  }

  @Test
  void anUnansweredPnEndsTheSession() {
    CompletableFuture<SerialConnection> call = ports().connect(PEER, 1);
    startSession();
    stack.advance(Duration.ofSeconds(20));
    assertFailed(call, Reason.TIMEOUT, "no answer to PN in time");
    assertThat(wire.isOpen()).isFalse();
  }

  @Test
  void anUnansweredSabmIsWithdrawnAfterAMinute() {
    CompletableFuture<SerialConnection> call = ports().connect(PEER, 1);
    startSession();
    exchange(NEGOTIATED_1, OPEN_1);
    stack.advance(Duration.ofSeconds(59));
    expect();
    stack.advance(Duration.ofSeconds(1));
    expect("0b 53 01 b8");
    assertFailed(call, Reason.TIMEOUT, "no answer to SABM in time");
  }

  @Test
  void aConnectionWhoseCallWasCancelledIsClosed() {
    CompletableFuture<SerialConnection> call = ports().connect(PEER, 1);
    startSession();
    call.cancel(false);
    exchange(NEGOTIATED_1, OPEN_1);
    exchange(OPENED_1, "03 ef 09 e3 05 0b 8d 70", "0b 53 01 b8");
  }

  @Test
  void aCallThatAnUpdateCutsShortFailsAndItsDlcIsWithdrawn() {
    CompletableFuture<SerialConnection> call = ports().connect(PEER, 1);
    startSession();
    exchange(NEGOTIATED_1, OPEN_1);
    FakeSwap swap = stack.beginSwap(new SppProfile());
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

  private SerialConnection open(CompletableFuture<SerialConnection> call) {
    startSession();
    exchange(NEGOTIATED_1, OPEN_1);
    exchange(OPENED_1, "03 ef 09 e3 05 0b 8d 70");
    return Await.result(call);
  }
}
