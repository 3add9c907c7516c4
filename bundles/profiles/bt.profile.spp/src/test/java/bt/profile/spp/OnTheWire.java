package bt.profile.spp;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.serial.SerialConnection;
import bt.api.serial.SerialPorts;
import bt.api.serial.SerialServer;
import bt.testkit.FakeChannel;
import bt.testkit.FakePeer;
import bt.testkit.FakeProfileContext;
import bt.testkit.FakeStack;
import bt.testkit.Hex;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** The profile, one peer, and the frames between them as RFCOMM 1.2 spells them. */
abstract class OnTheWire {
  static final Address PEER = Address.parse("00:11:22:33:44:55");
  static final String START = "03 3f 01 1c";
  static final String STARTED = "03 73 01 d7";
  static final String OPEN_1 = "0b 3f 01 59";
  static final String OPENED_1 = "0b 73 01 92";

  final FakeStack stack = new FakeStack();
  final FakeProfileContext context = stack.start(new SppProfile());
  final FakePeer peer = stack.peer(PEER);
  final Server server = new Server("Port");
  FakeChannel wire;

  /** The peer starts a session, while our server has channel 1. */
  void peerStarts() {
    stack.addService(SerialServer.class, server);
    wire = peer.open(3);
    exchange(START, STARTED);
  }

  /** The peer opens channel 1 with frames of 100 bytes, and grants two credits. */
  SerialConnection peerConnects() {
    peerStarts();
    exchange(
        "03 ef 15 83 11 02 f0 07 00 6400 00 02 70", "01 ef 15 81 11 02 e0 07 00 6400 00 07 aa");
    exchange(OPEN_1, OPENED_1, "01 ef 09 e3 05 0b 8d aa");
    exchange("03 ef 09 e3 05 0b 8d 70", "01 ef 09 e1 05 0b 8d aa", "09 ff 01 09 5c");
    exchange("03 ef 09 e1 05 0b 8d 70");
    return server.connections.get(0);
  }

  /** The peer opens channel 1 without negotiating, so without credits. */
  SerialConnection oldPeerConnects() {
    peerStarts();
    exchange(OPEN_1, OPENED_1, "01 ef 09 e3 05 0b 8d aa");
    exchange("03 ef 09 e1 05 0b 8d 70");
    return server.connections.get(0);
  }

  /** The peer sends 100 bytes on channel 1. */
  void peerSendsAFullFrame() {
    wire.receive("0b ef c9" + "55".repeat(100) + "9a");
  }

  SerialPorts ports() {
    stack.settle();
    return stack.service(SerialPorts.class).orElseThrow();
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
