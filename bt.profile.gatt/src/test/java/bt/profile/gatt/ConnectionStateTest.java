package bt.profile.gatt;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.BluetoothException.Reason;
import bt.testkit.FakeChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class ConnectionStateTest extends ClientFixture {
  private CompletableFuture<Void> disconnect() {
    List<CompletableFuture<Void>> result = new ArrayList<>();
    stack.run(() -> result.add(context.running().disconnect(ADDRESS)));
    return result.get(0);
  }

  @Test
  void disconnectingClosesTheClassicBearerOfThatDeviceAlone() {
    FakeChannel classic = peer.open(0x1F, 48);
    FakeChannel other = stack.peer(new Address(2)).open(0x1F, 48);
    assertThat(disconnect()).isCompleted();
    assertThat(classic.isOpen()).isFalse();
    assertThat(context.isConnected(ADDRESS)).isFalse();
    assertThat(other.isOpen()).isTrue();
    assertThat(context.isConnected(new Address(2))).isTrue();
  }

  @Test
  void disconnectingLeavesTheLeLinkToTheCoreAndIsConnectedUntilThen() {
    FakeChannel le = link();
    assertThat(disconnect()).isCompleted();
    assertThat(le.isOpen()).isTrue();
    assertThat(context.isConnected(ADDRESS)).isTrue();
    peer.dropLinks("disconnected");
    assertThat(context.isConnected(ADDRESS)).isFalse();
  }

  @Test
  void disconnectingIsDoneOnlyWhenTheChannelHasGone() {
    FakeChannel channel = peer.open(0x1F, 48);
    channel.stall();
    channel.receive("0a 0500");
    CompletableFuture<Void> done = disconnect();
    assertThat(done).isNotDone();
    channel.resume();
    assertThat(done).isCompleted();
  }

  @Test
  void callsThatWaitDoNotBringTheLinkBack() {
    link();
    List<CompletableFuture<?>> calls = List.of(client().mtu(ADDRESS), client().services(ADDRESS));
    assertThat(peer.leHolds()).isOne();
    disconnect();
    assertThat(calls).map(call -> failure(call).reason()).containsOnly(Reason.DISCONNECTED);
    peer.dropLinks("disconnected");
    assertThat(peer.leHolds()).isZero();
  }

  @Test
  void aSubscriptionStandsThroughADisconnect() {
    Listener listener = subscribe();
    greet(link());
    serveDatabase(link());
    serve(link(), "12 1300 0100", "13");
    disconnect();
    peer.dropLinks("disconnected");
    assertThat(listener.heard).containsExactly("subscribed", "interrupted");
    assertThat(peer.leHolds()).isOne();
  }

  @Test
  void aDeviceIsConnectedUntilItsLastBearerEndsAlsoAfterAnUpdate() {
    FakeChannel le = link();
    FakeChannel classic = peer.open(0x1F, 48);
    context = stack.swap(new GattProfile()).get(0);
    classic.closeFromPeer("done");
    assertThat(context.isConnected(ADDRESS)).isTrue();
    le.closeFromPeer("gone");
    assertThat(context.isConnected(ADDRESS)).isFalse();
  }

  @Test
  void aPrivateAddressGivesWayToTheIdentity() {
    Address disguise = Address.parse("4A:00:00:00:00:01");
    FakeChannel channel = stack.peer(disguise).openFixed(4);
    assertThat(context.isConnected(disguise)).isTrue();
    channel.revealIdentity(ADDRESS);
    assertThat(context.isConnected(disguise)).isFalse();
    assertThat(context.isConnected(ADDRESS)).isTrue();
  }
}
