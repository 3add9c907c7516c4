package bt.profile.spp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.io.ByteWriter;
import bt.api.profile.Channel;
import bt.api.serial.SerialConnection;
import bt.api.serial.SerialServer;
import bt.testkit.Hex;
import java.io.IOException;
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
  @Test
  void bytesGoBothWaysAndThePeersCloseIsTheEndOfTheStream() throws IOException {
    SerialConnection connection = peerConnects();
    assertThat(context.isConnected(PEER)).isTrue();
    assertThat(wire.priority()).isEqualTo(Channel.Priority.MEDIA);
    connection.output().write(Hex.bytes("6f6b"));
    expect("09 ef 05 6f6b 40");
    exchange("0b ef 05 6869 9a");
    exchange("0b 53 01 b8", OPENED_1);

    assertThat(connection.input().readAllBytes()).asHexString().isEqualTo("6869");
    assertThat(context.isConnected(PEER)).isFalse();
    assertThat(stack.events("serial"))
        .extracting(event -> event.details().get("state"))
        .containsExactly("open", "closed");
    exchange("03 53 01 fd", STARTED);
    assertThat(wire.isOpen()).isFalse();
  }

  @Test
  void closeSendsWhatWasWrittenAsCreditsComeAndThenEndsTheIdleSession() throws IOException {
    SerialConnection connection = peerConnects();
    connection.output().write(new byte[201]);
    connection.close();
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
  void aPeerThatTakesNothingCannotHoldAClosedConnection() throws IOException {
    SerialConnection connection = peerConnects();
    connection.output().write(new byte[201]);
    connection.close();
    stack.advance(Duration.ofSeconds(29));
    assertThat(wire.takeAll()).hasSize(2);
    stack.advance(Duration.ofSeconds(1));
    expect("09 53 01 d9");
  }

  @Test
  void creditsStopWhenTheBufferIsFullAndComeAgainAsItIsRead() throws IOException {
    SerialConnection connection = peerConnects();
    int credits = 16;
    while (credits > 0) {
      peerSendsAFullFrame();
      credits += wire.takeAll().stream().mapToInt(grant -> grant[3]).sum() - 1;
    }
    assertThat(connection.input().available()).isEqualTo(65_500);
    connection.input().readNBytes(300);
    expect("09 ff 01 03 5c");
  }

  @Test
  void aPeerThatOverrunsTheBufferLosesItsConnectionAndNotSomeBytes() throws IOException {
    SerialConnection connection = peerConnects();
    for (int i = 0; i < 655; i++) {
      peerSendsAFullFrame();
    }
    wire.takeAll();
    peerSendsAFullFrame();
    expect("09 53 01 d9");
    assertThat(connection.input().readNBytes(65_500)).hasSize(65_500);
    assertThatThrownBy(connection.input()::read).hasMessageEndingWith("ignored flow control");
  }

  @Test
  void aPeerWithoutCreditsStopsUsByMscOrByFcoff() throws IOException {
    SerialConnection connection = oldPeerConnects();
    exchange("03 ef 09 e3 05 0b 8f 70", "01 ef 09 e1 05 0b 8f aa");
    exchange("03 ef 05 63 01 70", "01 ef 05 61 01 aa");
    connection.output().write(new byte[128]);
    exchange("03 ef 09 e3 05 0b 8d 70", "01 ef 09 e1 05 0b 8d aa");
    exchange(
        "03 ef 05 a3 01 70",
        "01 ef 05 a1 01 aa",
        "09 ef ff" + "00".repeat(127) + "40",
        "09 ef 03 00 40");
    exchange("03 ef 09 e3 05 0b 8f 70", "01 ef 09 e1 05 0b 8f aa");
    connection.output().write(1);
    expect();
  }

  @Test
  void aLaterPortHasCreditsWithoutNegotiating() throws IOException {
    peerConnects();
    exchange("0b 53 01 b8", OPENED_1);
    exchange(OPEN_1, OPENED_1, "01 ef 09 e3 05 0b 8d aa");
    exchange("03 ef 09 e1 05 0b 8d 70", "09 ff 01 10 5c");
    server.connections.get(1).output().write(0x41);
    expect();
    exchange("0b ff 01 01 86", "09 ef 03 41 40");
  }

  @Test
  void withoutCreditsThePollBitAddsNoByte() throws IOException {
    SerialConnection connection = oldPeerConnects();
    exchange("0b ff 05 6869 86");
    assertThat(connection.input().readNBytes(2)).asHexString().isEqualTo("6869");
  }

  @Test
  void negotiatingTheControlChannelDoesNotEndTheSession() {
    peerConnects();
    exchange("03 ef 15 83 11 00 f0 07 00 6400 00 07 70");
    assertThat(stack.counter("unexpected")).isOne();
  }

  @Test
  void weStopAPeerWithoutCreditsByMsc() throws IOException {
    SerialConnection connection = oldPeerConnects();
    for (int i = 0; i < 200; i++) {
      peerSendsAFullFrame();
    }
    expect("01 ef 09 e3 05 0b 8f aa");
    connection.input().readNBytes(20_000);
    expect("01 ef 09 e3 05 0b 8d aa");
  }

  @Test
  void aSlowLinkHoldsFewPacketsAndPortsTakeTurns() throws IOException {
    SerialConnection first = oldPeerConnects();
    Server other = new Server("Other");
    stack.addService(SerialServer.class, other);
    wire.receive("13 3f 01 96");
    wire.receive("03 ef 09 e1 05 13 8d 70");
    wire.takeAll();
    wire.stall();
    first.output().write(new byte[127 * 4]);
    other.connections.get(0).output().write(new byte[127 * 4]);
    stack.settle();
    assertThat(wire.queued()).isEqualTo(4);
    wire.resume();
    List<String> dlcis = wire.takeAll().stream().map(frame -> "" + (frame[0] >> 2)).toList();
    assertThat(String.join("", dlcis)).isIn("24242424", "42424242");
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
    assertThat(server.connections).isEmpty();
  }

  @Test
  void noDlcOpensBeforeTheSessionWhichMustStartInTime() {
    stack.addService(SerialServer.class, server);
    wire = peer.open(3);
    exchange(OPEN_1, "0b 1f 01 73");
    stack.advance(Duration.ofSeconds(20));
    assertThat(wire.isOpen()).isFalse();
  }

  @Test
  void aLostLinkIsAnErrorWithItsCause() {
    SerialConnection connection = peerConnects();
    peer.dropLinks("connection timeout");
    assertThatThrownBy(connection.input()::read)
        .isInstanceOf(IOException.class)
        .hasMessageEndingWith("connection timeout");
  }

  @Test
  void aProfileThatStopsFailsItsConnections() {
    SerialConnection connection = peerConnects();
    context.stop();
    assertThatThrownBy(connection.input()::read).hasMessageEndingWith("profile has stopped");
    expect();
  }

  @Test
  void disconnectingTheDeviceEndsTheSession() {
    SerialConnection connection = peerConnects();
    CompletableFuture<Void> done = context.running().disconnect(PEER);
    expect("01 53 01 9c");
    exchange("01 73 01 b6");
    assertThat(done).isCompleted();
    assertThat(connection.isOpen()).isFalse();
  }

  @Test
  void answersWaitForAFullChannelButNotWithoutBound() {
    SerialConnection connection = peerConnects();
    wire.stall();
    IntStream.range(0, 300).forEach(i -> wire.receive("03 ef 05 23 01 70"));
    wire.resume();
    assertThat(wire.takeAll()).hasSize(300);
    wire.stall();
    IntStream.range(0, 400).forEach(i -> wire.receive("03 ef 05 23 01 70"));
    assertThat(stack.counter("flooded")).isOne();
    assertThat(connection.isOpen()).isFalse();
  }

  @Test
  void nonsenseOnTheControlChannelIsCountedAndHarmsNoConnection() throws IOException {
    SerialConnection connection = peerConnects();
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
    connection.output().write(0x41);
    expect("09 ef 03 41 40");
  }

  @Test
  void aStalledLinkCannotHoldAClosedConnection() throws IOException {
    SerialConnection connection = oldPeerConnects();
    wire.stall();
    connection.output().write(new byte[1000]);
    stack.settle();
    connection.close();
    stack.advance(Duration.ofSeconds(30));
    assertThat(context.isConnected(PEER)).isFalse();
  }

  @Test
  void connectionsThatWeAreMakingCountTowardsTheLimit() {
    peerStarts();
    for (int i = 0; i < Connections.LIMIT; i++) {
      var unused = ports().connect(new Address(i + 1), 1);
    }
    assertFailed(ports().connect(PEER, 1), BluetoothException.Reason.BUSY, "close one first");
    exchange(OPEN_1, "0b 1f 01 73");
  }
}
