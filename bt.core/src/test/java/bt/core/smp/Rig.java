package bt.core.smp;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.SecurityLevel;
import bt.core.bench.Bench;
import bt.core.device.LeBond;
import bt.core.device.LeBond.LongTermKey;
import bt.core.device.RemoteDevice;
import bt.core.le.OwnIdentity;
import bt.core.link.Link;
import bt.core.link.LinkAddresses;
import bt.hci.packet.LeAddress;
import bt.testkit.Hex;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** The Security Manager on a scripted controller, with one LE link. Packets are hexadecimal. */
final class Rig {
  static final int DISCONNECT = 0x0406;
  static final int ENABLE_ENCRYPTION = 0x2019;
  static final int KEY_REPLY = 0x201A;
  static final int KEY_REFUSAL = 0x201B;
  static final String OWN_IRK = "a0a1a2a3a4a5a6a7a8a9aaabacadaeaf";
  static final String LOCAL_HEX = "0f0e0d0c0b0a";
  static final String NO_RAND_OR_EDIV = "00".repeat(10);
  static final LeAddress LOCAL = new LeAddress(Bench.LOCAL, false);
  static final LeAddress PUBLIC = new LeAddress(Bench.PEER, false);
  static final LeAddress PRIVATE = new LeAddress(Address.parse("70:81:94:0D:FB:AA"), true);

  final Bench bench;
  final User user = new User();
  final LeSecurity smp;
  final Path home;
  Link link;
  private final Deque<String> unread = new ArrayDeque<>();

  Rig(Path home) {
    this(home, PairingRandom::load);
  }

  Rig(Path home, Callable<PairingRandom> randomness) {
    this.home = home;
    bench = new Bench(home);
    bench.agent = user;
    OwnIdentity own = new OwnIdentity(LOCAL, Hex.bytes(OWN_IRK));
    smp = new LeSecurity(bench.controller, bench.links, bench.l2cap, own, randomness);
    CrossTransport.serve(bench.controller, bench.links, bench.l2cap, bench.security, own);
  }

  /** A Secure Connections bond with the key {@link Bench#KEY_HEX}. */
  static LeBond bond(boolean authenticated) {
    Optional<LongTermKey> key = Optional.of(new LongTermKey(Hex.bytes(Bench.KEY_HEX), 0, 0));
    return new LeBond(key, key, 16, authenticated, true, Optional.empty());
  }

  void connect(boolean central) {
    connect(central, PUBLIC);
  }

  void connect(boolean central, LeAddress peer) {
    link =
        bench.links.openLe(peer.address(), Bench.HANDLE, central, new LinkAddresses(LOCAL, peer));
    link.use();
    bench.settle();
  }

  void disconnect(String reason) {
    bench.event(0x05, "00" + Bench.HANDLE_HEX + reason);
  }

  void openWindow() {
    bench.controller.policy().openWindow(Duration.ofHours(1));
  }

  CompletableFuture<Void> bond() {
    return invited(() -> smp.bond(link));
  }

  CompletableFuture<Void> secure(SecurityLevel level) {
    return invited(() -> smp.secure(link, level));
  }

  void receive(String packet) {
    bench.frame(LeSecurity.CHANNEL, packet);
  }

  /** All that the stack has sent and that has not been read. */
  List<String> sent() {
    List<String> all = new ArrayList<>(unread);
    unread.clear();
    all.addAll(bench.frames(LeSecurity.CHANNEL));
    return all;
  }

  /** The body of the stack's next packet, which must have the code. */
  byte[] next(String code) {
    unread.addAll(bench.frames(LeSecurity.CHANNEL));
    assertThat(unread.peek()).startsWith(code);
    return Hex.bytes(unread.remove().substring(2));
  }

  void askKey(String randAndEdiv) {
    bench.event(0x3E, "05" + Bench.HANDLE_HEX + randAndEdiv);
  }

  void encrypted() {
    bench.event(0x08, "00" + Bench.HANDLE_HEX + "01");
  }

  /** The peer as a restart would find it. */
  Optional<RemoteDevice> onDisk() {
    bench.settle();
    return new Bench(home).controller.devices().find(Bench.PEER);
  }

  private CompletableFuture<Void> invited(Supplier<CompletableFuture<Void>> request) {
    CompletableFuture<Void> result =
        bench.controller.policy().inviting(link.address(), Bearer.LE, request);
    bench.settle();
    return result;
  }
}
