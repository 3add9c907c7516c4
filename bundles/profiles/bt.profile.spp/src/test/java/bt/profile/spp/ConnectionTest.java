package bt.profile.spp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.serial.SerialConnection;
import bt.api.serial.SerialServer;
import bt.testkit.FakeChannel;
import bt.testkit.FakeProfileContext;
import bt.testkit.FakeSwap;
import bt.testkit.Hex;
import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(30)
class ConnectionTest extends OverRfcomm {
  private FakeChannel channel;
  private SerialConnection connection;

  @BeforeEach
  void peerConnects() {
    stack.addService(SerialServer.class, server);
    channel = peerOpens(1);
    connection = server.connections.get(0);
  }

  @Test
  void bytesGoBothWaysAndThePeersCloseIsTheEndOfTheStream() throws IOException {
    assertThat(context.isConnected(PEER)).isTrue();
    assertThat(channel.localMtu()).isEqualTo(1011);
    connection.output().write(Hex.bytes("6f6b"));
    assertThat(channel.takeAll()).map(Hex::of).containsExactly("", "6f6b");
    channel.receive("6869");
    channel.closeFromPeer("closed");

    assertThat(connection.input().readAllBytes()).asHexString().isEqualTo("6869");
    assertThat(context.isConnected(PEER)).isFalse();
    assertThat(stack.events("serial"))
        .extracting(event -> event.details().get("state"))
        .containsExactly("open", "closed");
  }

  @Test
  void aFlushFailsIfThePeerNeverHadRoomForTheLastBytes() throws IOException {
    channel.stall();
    connection.output().write(new byte[101]);
    stack.settle();
    channel.drain(1);
    assertThat(sent(channel)).containsExactly(100);
    channel.closeFromPeer("closed");
    assertThatThrownBy(connection.output()::flush)
        .hasMessageEndingWith("has closed the connection");
  }

  @Test
  void closeSendsWhatWasWrittenForAsLongAsThePeerTakesSome() throws IOException {
    channel.stall();
    connection.output().write(new byte[501]);
    connection.close();
    for (int i = 0; i < 2; i++) {
      stack.advance(Duration.ofSeconds(29));
      channel.drain(1);
    }
    assertThat(context.isConnected(PEER)).isTrue();
    channel.resume();
    assertThat(sent(channel)).containsExactly(100, 100, 100, 100, 100, 1);
    assertThat(channel.isOpen()).isFalse();
    assertThat(channel.abortedWith()).isEmpty();
    assertThat(stack.clock().pending()).isZero();
  }

  @Test
  void aPeerThatTakesNothingCannotHoldAClosedConnectionEvenAcrossAnUpdate() throws IOException {
    channel.stall();
    connection.output().write(0x41);
    connection.close();
    stack.advance(Duration.ofSeconds(29));
    FakeProfileContext successor = stack.swap(new SppProfile()).get(0);
    assertThat(successor.isConnected(PEER)).isTrue();
    stack.advance(Duration.ofSeconds(1));
    assertThat(channel.abortedWith()).isPresent();
    assertThat(successor.isConnected(PEER)).isFalse();
  }

  @Test
  void aSlowReaderHoldsThePeerBackAndGetsAllThatWaitedWhenItCloses() throws IOException {
    int packets = 0;
    for (; channel.heldBack() < 32; packets++) {
      channel.receive(new byte[1011]);
    }
    connection.input().readNBytes(2 * 1011);
    assertThat(channel.heldBack()).isEqualTo(30);
    channel.receive(new byte[1011]);
    channel.receive(new byte[1011]);
    channel.closeFromPeer("closed");

    assertThat(connection.isOpen()).isFalse();
    assertThat(connection.input().readAllBytes()).hasSize(packets * 1011).hasSize(64 * 1011);
  }

  @Test
  void whatDoesNotFitIsAnErrorAndNotAGap() throws IOException {
    for (int i = 0; i < 65; i++) {
      channel.receive(new byte[1011]);
    }
    channel.receive("41");
    channel.closeFromPeer("closed");
    assertThat(connection.input().readNBytes(64 * 1011)).hasSize(64 * 1011);
    assertThatThrownBy(connection.input()::read).hasMessageEndingWith("the connection holds");
  }

  @Test
  void aLostLinkIsAnErrorWithItsCause() {
    peer.dropLinks("connection timeout");
    assertThatThrownBy(connection.input()::read)
        .isInstanceOf(IOException.class)
        .hasMessageEndingWith("connection timeout");
  }

  @Test
  void aProfileThatStopsFailsBothEnds() {
    context.stop();
    assertThatThrownBy(connection.input()::read).hasMessageEndingWith("profile has stopped");
    assertThat(channel.abortedWith()).isPresent();
  }

  @Test
  void disconnectingTheDeviceFailsBothEnds() {
    assertThat(context.running().disconnect(PEER)).isCompleted();
    assertThatThrownBy(connection.input()::read).hasMessageEndingWith("closed by this side");
    assertThat(channel.abortedWith()).isPresent();
    assertThat(context.isConnected(PEER)).isFalse();
  }

  @Test
  void theStreamGoesOnAfterAnUpdate() throws IOException {
    FakeSwap swap = stack.beginSwap(new SppProfile()).park();
    connection.output().write(new byte[201]);
    channel.receive("6869");
    assertThat(channel.hasSent()).isFalse();

    FakeProfileContext successor = swap.finish().get(0);

    assertThat(sent(channel)).containsExactly(100, 100, 1);
    assertThat(connection.input().readNBytes(2)).asHexString().isEqualTo("6869");
    assertThat(successor.isConnected(PEER)).isTrue();
    assertThat(server.connections).hasSize(1);
    assertThat(stack.events("serial")).hasSize(1);
  }

  @Test
  void aCloseDuringAnUpdateIsCarriedOut() throws IOException {
    FakeSwap swap = stack.beginSwap(new SppProfile()).park();
    connection.output().write(0x41);
    connection.close();
    swap.finish();
    assertThat(sent(channel)).containsExactly(1);
    assertThat(channel.isOpen()).isFalse();
    assertThat(channel.abortedWith()).isEmpty();
  }
}
