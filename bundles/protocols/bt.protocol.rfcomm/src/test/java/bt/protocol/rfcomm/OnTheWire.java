package bt.protocol.rfcomm;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.profile.Endpoint;
import bt.api.profile.Profile;
import bt.testkit.FakeChannel;
import bt.testkit.FakePeer;
import bt.testkit.FakeProfileContext;
import bt.testkit.FakeProtocol;
import bt.testkit.FakeStack;
import bt.testkit.Hex;
import java.io.ByteArrayOutputStream;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/**
 * The provider, one peer, and the frames between them as RFCOMM 1.2 spells them. A "port" is a
 * profile's channel: it receives what the profile writes, and is stalled while that does not read.
 */
abstract class OnTheWire {
  static final Address PEER = Address.parse("00:11:22:33:44:55");
  static final String START = "03 3f 01 1c";
  static final String STARTED = "03 73 01 d7";
  static final String OPEN_1 = "0b 3f 01 59";
  static final String OPENED_1 = "0b 73 01 92";

  final FakeStack stack = new FakeStack();
  final FakeProtocol profiles = new FakeProtocol(stack);
  final FakeProfileContext context = stack.start(provider());
  final FakePeer peer = stack.peer(PEER);
  FakeChannel wire;

  static Endpoint channel(int number) {
    return Endpoint.rfcomm(number).mtu(1011);
  }

  final Profile provider() {
    return profiles.running(new RfcommProvider());
  }

  /** The peer starts a session, while a profile listens on channel 1. */
  void peerStarts() {
    profiles.listen(channel(1));
    wire = peer.open(3);
    exchange(START, STARTED);
  }

  /** The peer opens channel 1 with frames of 100 bytes, and grants two credits. */
  FakeChannel peerConnects() {
    peerStarts();
    exchange(
        "03 ef 15 83 11 02 f0 07 00 6400 00 02 70", "01 ef 15 81 11 02 e0 07 00 6400 00 07 aa");
    exchange(OPEN_1, OPENED_1, "01 ef 09 e3 05 0b 8d aa");
    exchange("03 ef 09 e3 05 0b 8d 70", "01 ef 09 e1 05 0b 8d aa", "09 ff 01 09 5c");
    exchange("03 ef 09 e1 05 0b 8d 70");
    return accepted();
  }

  /** The peer opens channel 1 without negotiating, so without credits. */
  FakeChannel oldPeerConnects() {
    peerStarts();
    exchange(OPEN_1, OPENED_1, "01 ef 09 e3 05 0b 8d aa");
    exchange("03 ef 09 e1 05 0b 8d 70");
    return accepted();
  }

  /** The peer sends 100 bytes on channel 1. */
  void peerSendsAFullFrame() {
    wire.receive("0b ef c9" + "55".repeat(100) + "9a");
  }

  /** The peer opens channel 2 as well, without negotiating. */
  FakeChannel peerOpensASecond() {
    profiles.listen(channel(2));
    wire.receive("13 3f 01 96");
    wire.receive("03 ef 09 e1 05 13 8d 70");
    wire.takeAll();
    return accepted();
  }

  FakeChannel accepted() {
    return profiles.takeAccepted().orElseThrow();
  }

  CompletableFuture<FakeChannel> connect(int number) {
    return profiles.connect(PEER, channel(number));
  }

  /** The profile writes so many zeros, in packets as large as it may. */
  static void write(FakeChannel port, int size) {
    for (int left = size; left > 0; left -= port.localMtu()) {
      port.receive(new byte[Math.min(left, port.localMtu())]);
    }
  }

  /** The profile reads all that waits for it. */
  static byte[] read(FakeChannel port) {
    port.resume();
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    port.takeAll().forEach(all::writeBytes);
    return all.toByteArray();
  }

  static void assertBroken(FakeChannel port, String ending) {
    assertThat(port.abortedWith())
        .hasValueSatisfying(cause -> assertThat(cause).hasMessageEndingWith(ending));
  }

  void exchange(String received, String... answers) {
    wire.receive(received);
    expect(answers);
  }

  /** These frames, and no others, have been sent. */
  void expect(String... frames) {
    assertThat(wire.takeAll().stream().map(Hex::of))
        .containsExactlyElementsOf(Stream.of(frames).map(each -> each.replace(" ", "")).toList());
  }

  void assertFailed(CompletableFuture<?> call, Reason reason, String ending) {
    stack.settle();
    assertThat(call).isCompletedExceptionally();
    BluetoothException failure = BluetoothException.from(call.handle((value, e) -> e).join());
    assertThat(failure.reason()).isEqualTo(reason);
    assertThat(failure).hasMessageEndingWith(ending);
  }
}
