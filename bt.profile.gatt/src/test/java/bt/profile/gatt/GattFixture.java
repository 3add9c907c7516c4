package bt.profile.gatt;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.Registration;
import bt.api.SecurityLevel;
import bt.api.Uuids;
import bt.api.gatt.Characteristic;
import bt.api.gatt.GattService;
import bt.testkit.FakeChannel;
import bt.testkit.FakePeer;
import bt.testkit.FakeProfileContext;
import bt.testkit.FakeStack;
import bt.testkit.Hex;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/** The profile on a fake stack, with applications' code queued on the test's thread. */
abstract class GattFixture {
  static final Address ADDRESS = Address.parse("00:11:22:33:44:55");
  static final UUID SERVICE = Uuids.of(0x180D);
  static final UUID VALUE = Uuids.of(0x2A37);

  final FakeStack stack = new FakeStack();
  final FakePeer peer = stack.peer(ADDRESS);
  FakeProfileContext context = start();

  FakeProfileContext start() {
    return stack.start(new GattProfile());
  }

  void restart() {
    peer.dropLinks("the adapter went off");
    context.stop();
    context = start();
  }

  /** Its declaration is at 0x20 if it is the first, and its first value at 0x22. */
  Registration publish(Characteristic... members) {
    return publish(GattService.of(SERVICE, members));
  }

  Registration publish(GattService service) {
    return stack.addService(GattService.class, service);
  }

  FakeChannel link() {
    return peer.openFixed(4);
  }

  FakeChannel reconnect() {
    peer.dropLinks("connection timeout");
    return link();
  }

  static void encryptWithBond(FakeChannel channel) {
    channel.setSecurity(SecurityLevel.ENCRYPTED, 16, true);
  }

  /** The peer sends a PDU, and the next that we send is this. */
  static void exchange(FakeChannel channel, String received, String sent) {
    channel.receive(received);
    expect(channel, sent);
  }

  static void expect(FakeChannel channel, String sent) {
    assertThat(channel.takeHex()).isEqualTo(Hex.of(Hex.bytes(sent)));
  }

  static void expectNothing(FakeChannel channel) {
    assertThat(channel.takeAll()).map(Hex::of).isEmpty();
  }

  static byte[] counting(int length) {
    byte[] bytes = new byte[length];
    for (int i = 0; i < length; i++) {
      bytes[i] = (byte) i;
    }
    return bytes;
  }

  static BluetoothException failure(CompletableFuture<?> future) {
    assertThat(future).isCompletedExceptionally();
    return future.handle((value, failure) -> BluetoothException.from(failure)).join();
  }
}
