package bt.profile.spp;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.BluetoothException.Reason;
import bt.api.profile.Endpoint;
import bt.api.serial.SerialConnection;
import bt.api.serial.SerialPorts;
import bt.api.serial.SerialServer;
import bt.testkit.Await;
import bt.testkit.FakeChannel;
import bt.testkit.FakeConnect;
import bt.testkit.FakeSwap;
import java.io.IOException;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(30)
class ConnectingTest extends OverRfcomm {
  @Test
  void connectsByTheRecord() {
    UUID service = UUID.fromString("11111111-2222-3333-4444-555555555555");
    peer.withRecord(Records.of(service, "Theirs", 7));
    CompletableFuture<SerialConnection> call = ports().connect(PEER, service);
    FakeConnect request = peer.takeConnect();
    assertThat(request.endpoint()).isEqualTo(Endpoint.rfcomm(7).mtu(1011));
    request.accept();
    assertThat(Await.result(call).channel()).isEqualTo(7);
    assertThat(Await.result(call).isIncoming()).isFalse();
  }

  @Test
  void failuresNameTheirCause() {
    assertFailed(ports().connect(PEER, 31), Reason.INVALID, "channels are 1 to 30, not 31");
    assertFailed(ports().connect(PEER, SerialPorts.SERIAL_PORT), Reason.UNSUPPORTED, "over RFCOMM");
    CompletableFuture<SerialConnection> call = ports().connect(PEER, 1);
    peer.takeConnect().refuse("nothing listens");
    assertFailed(call, Reason.REFUSED, "nothing listens");
  }

  @Test
  void aClosedConnectionThatStillSendsIsWaitedFor() throws IOException {
    CompletableFuture<SerialConnection> call = ports().connect(PEER, 1);
    FakeChannel channel = peer.takeConnect().accept();
    channel.stall();
    Await.result(call).output().write(0x41);
    Await.result(call).close();
    CompletableFuture<SerialConnection> again = ports().connect(PEER, 1);
    assertThat(peer.hasConnect()).isFalse();
    channel.resume();
    peer.takeConnect().accept();
    assertThat(again).isCompleted();
  }

  @Test
  void aConnectionWhoseCallWasCancelledIsClosed() {
    ports().connect(PEER, 1).cancel(false);
    FakeChannel channel = peer.takeConnect().accept();
    assertThat(channel.isOpen()).isFalse();
    assertThat(context.isConnected(PEER)).isFalse();
  }

  @Test
  void aCallThatAnUpdateCutsShortFails() {
    CompletableFuture<SerialConnection> call = ports().connect(PEER, 1);
    FakeSwap swap = stack.beginSwap(new SppProfile());
    assertThat(swap.isReady()).isFalse();
    swap.parkAnyway().finish();
    assertFailed(call, Reason.NOT_READY, "has stopped");
  }

  @Test
  void connectionsThatWeAreMakingCountTowardsTheLimit() {
    stack.addService(SerialServer.class, server);
    for (int i = 0; i < Connections.LIMIT; i++) {
      var unused = ports().connect(new Address(i + 1), 1);
    }
    assertFailed(ports().connect(PEER, 1), Reason.BUSY, "close one first");
    assertThat(peerOpens(1).abortedWith()).isPresent();
    assertThat(server.connections).isEmpty();
  }
}
