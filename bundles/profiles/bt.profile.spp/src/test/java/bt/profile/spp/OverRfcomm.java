package bt.profile.spp;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.profile.Endpoint;
import bt.api.serial.SerialPorts;
import bt.testkit.FakeChannel;
import bt.testkit.FakePeer;
import bt.testkit.FakeProfileContext;
import bt.testkit.FakeStack;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The profile and one peer. A stalled channel stands for a peer that gives no credit. */
abstract class OverRfcomm {
  static final Address PEER = Address.parse("00:11:22:33:44:55");

  final FakeStack stack = new FakeStack();
  final FakeProfileContext context = stack.start(new SppProfile());
  final FakePeer peer = stack.peer(PEER);
  final Server server = new Server("Port");

  /** The peer opens one of our channels, and takes packets of 100 bytes. */
  FakeChannel peerOpens(int channel) {
    return peer.open(Endpoint.rfcomm(channel), 100);
  }

  SerialPorts ports() {
    stack.settle();
    return stack.service(SerialPorts.class).orElseThrow();
  }

  /** The sizes of the packets that have put bytes on the air. */
  static List<Integer> sent(FakeChannel channel) {
    return channel.takeAll().stream()
        .map(packet -> packet.length)
        .filter(size -> size > 0)
        .toList();
  }

  void assertFailed(CompletableFuture<?> call, Reason reason, String ending) {
    stack.settle();
    assertThat(call).isCompletedExceptionally();
    BluetoothException failure = BluetoothException.from(call.handle((value, e) -> e).join());
    assertThat(failure.reason()).isEqualTo(reason);
    assertThat(failure).hasMessageEndingWith(ending);
  }
}
