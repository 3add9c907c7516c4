package bt.itest.guards;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Bearer;
import bt.api.adapter.BondState;
import bt.api.adapter.Device;
import bt.api.adapter.PairingAgent;
import bt.api.adapter.ProfileStatus;
import bt.api.media.Track;
import bt.hci.transport.Transport;
import bt.itest.guards.MockPeer.Generation;
import bt.itest.harness.Client;
import bt.itest.harness.Node;
import bt.itest.harness.Rig;
import bt.itest.harness.Song;
import bt.itest.harness.User;
import bt.testkit.Await;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.logging.StreamHandler;
import org.junit.jupiter.api.Assertions;
import org.osgi.framework.BundleException;

/**
 * A phone that plays a song to a car, and the mock peers that come to it. Its user agrees to every
 * pairing, so only the stack's own guards refuse.
 */
final class Scene {
  private static final long GROWTH_LIMIT = 256 * 1024;
  private static final int SONG_PACKETS_IN_A_FLOOD = 3;
  private static final List<String> PROFILES =
      List.of("a2dp-source", "avrcp-target", "gatt", "spp", Client.NAME);

  final Node phone;
  final Offers offers;

  private final Transport radio;
  private final Audience audience;
  private final StoredKeys keys;
  private final Map<MockPeer, String> labels = new HashMap<>();
  private final List<String> errors = new CopyOnWriteArrayList<>();
  private final Handler errorLog =
      new StreamHandler() {
        @Override
        public synchronized void publish(LogRecord entry) {
          if (entry.getLevel().equals(Level.SEVERE)) {
            errors.add(entry.getMessage() + ": " + entry.getThrown());
          }
        }
      };
  private int peers;

  Scene(Rig rig) throws BundleException {
    rig.installBundle("bt.protocol.rfcomm");
    rig.installBundle("bt.profile.spp");
    radio = rig.service(Transport.class, "(" + Transport.SCHEME + "=virtual)");
    phone = rig.on("phone", "profiles=" + String.join(",", PROFILES));
    Node car = rig.on("car", "profiles=a2dp-sink,avrcp-controller");
    PROFILES.forEach(name -> phone.awaitProfile(name, ProfileStatus.State.RUNNING));
    phone.tap().keepNothing();
    audience = new Audience(car);
    offers = new Offers(phone);
    phone.pairWith(car);
    User user = User.at(phone, PairingAgent.IoCapability.DISPLAY_YES_NO);
    user.agrees.complete(true);
    user.pin.complete(Optional.of("0000"));
    Await.result(phone.adapter().connect(car.address()));
    Song.play(phone, Track.titled("Tone"), Duration.ZERO);
    audience.assertUndisturbed();
    Await.until(
        "the car's LE bond has been derived",
        () -> phone.adapter().device(car.address()).orElseThrow().bonds().contains(Bearer.LE));
    keys = new StoredKeys(rig, phone, car.address());
    Logger.getLogger("").addHandler(errorLog);
  }

  /** A peer with an address that the phone has never seen. */
  MockPeer stranger() {
    return stranger(Generation.SECURE_CONNECTIONS);
  }

  MockPeer stranger(Generation generation) {
    return peer("mock-" + ++peers, generation);
  }

  /** Takes the peer off the air, and gives one that has its address but none of its keys. */
  MockPeer impostorOf(MockPeer peer, Generation generation) {
    peer.host.close();
    awaitGone(peer);
    return peer(labels.remove(peer), generation);
  }

  MockPeer impostorOf(MockPeer peer) {
    return impostorOf(peer, Generation.SECURE_CONNECTIONS);
  }

  void openWindow() {
    phone.openPairingWindow();
  }

  void closeWindow() {
    Await.result(phone.adapter().openPairingWindow(Duration.ZERO));
  }

  /** Bonds on Classic in a window that is closed again, and gives the encrypted link. */
  MockLink bondClassic(MockPeer peer, String capabilities) {
    openWindow();
    MockLink link = peer.connectClassic();
    assertThat(peer.pair(capabilities)).isZero();
    assertThat(peer.encryptClassic(true)).isZero();
    expectBond(peer, Bearer.CLASSIC);
    closeWindow();
    return link;
  }

  /** A channel from a peer that has just bonded. */
  MockChannel bondedChannel(int psm) {
    return bondClassic(stranger(), MockPeer.JUST_WORKS).signals.open(psm);
  }

  /** Bonds on LE in a window that is closed again, leaves, and gives the key. */
  String bondLe(MockPeer peer, String method, int keySize) throws GeneralSecurityException {
    openWindow();
    String key =
        new MockPairing(peer, peer.connectLe()).pair(method + Spelling.u8(keySize) + "00 00");
    expectBond(peer, Bearer.LE);
    closeWindow();
    leave(peer);
    return key;
  }

  /** Waits for a bond that the peer has rightly made. */
  void expectBond(MockPeer peer, Bearer bearer) {
    peer.host.until(
        "the phone has bonded",
        () ->
            phone
                .adapter()
                .device(peer.address)
                .filter(device -> device.bondState() == BondState.BONDED)
                .filter(device -> device.bonds().contains(bearer))
                .isPresent());
    keys.expectNew(peer.address, bearer);
  }

  void leave(MockPeer peer) {
    peer.disconnect();
    awaitGone(peer);
  }

  private void awaitGone(MockPeer peer) {
    Await.until(
        "the phone has seen the peer go",
        () -> phone.adapter().device(peer.address).filter(Device::isConnected).isEmpty());
  }

  /**
   * Repeats a round, and goes on until the car has had some of the song meanwhile. With the link
   * still up, the heap must then be no larger than after the first round, but for a margin.
   */
  void flood(int rounds, Runnable round) {
    round.run();
    phone.settle();
    long before = Heap.live();
    int enough = audience.packets() + SONG_PACKETS_IN_A_FLOOD;
    for (int i = 0; i < rounds; i++) {
      round.run();
    }
    Await.until(
        "the song goes on in the flood",
        () -> {
          round.run();
          return audience.packets() >= enough;
        });
    phone.settle();
    assertThat(Heap.liveOrUnder(before + GROWTH_LIMIT) - before)
        .as("bytes by which the heap has grown")
        .isLessThan(GROWTH_LIMIT);
  }

  /** Sends the peers away, and checks what must hold whatever they did. */
  void assertUnharmed() {
    offers.reset();
    phone.tap().alter(UnaryOperator.identity());
    List<MockPeer> present = List.copyOf(labels.keySet());
    labels.clear();
    present.forEach(peer -> peer.host.close());
    present.forEach(this::awaitGone);
    closeWindow();
    List<String> logged = List.copyOf(errors);
    errors.clear();
    Assertions.assertAll(
        keys::assertUntouched,
        audience::assertUndisturbed,
        () -> assertThat(phone.profiles(ProfileStatus.State.RUNNING)).containsAll(PROFILES),
        () -> assertThat(logged).as("errors in the log").isEmpty());
  }

  void close() {
    Logger.getLogger("").removeHandler(errorLog);
  }

  private MockPeer peer(String label, Generation generation) {
    MockPeer peer = new MockPeer(radio, label, generation, phone.address());
    labels.put(peer, label);
    return peer;
  }
}
