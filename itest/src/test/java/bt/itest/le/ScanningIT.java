package bt.itest.le;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Bearer;
import bt.api.Uuids;
import bt.api.io.ByteReader;
import bt.api.le.AdvertisingData;
import bt.api.le.ScanFilter;
import bt.api.media.Track;
import bt.api.profile.RunningProfile;
import bt.hci.transport.HciPacket;
import bt.itest.harness.HeadUnit;
import bt.itest.harness.Node;
import bt.itest.harness.Packets;
import bt.itest.harness.Song;
import bt.testkit.Await;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Scanning and advertising. Opcodes are from Core 5.4, Vol 4, Part E, 7.8. */
class ScanningIT extends OnLe {
  private static final int SET_EXTENDED_SCAN_PARAMETERS = 0x2041;
  private static final int COMPANY = 0xFFFF;
  private static final UUID BATTERY = Uuids.of(0x180F);

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void listenersKeepTheirOwnFiltersThroughConnectionsAndRestarts(boolean legacy) {
    Sensor gateway = sensor(legacy ? "gateway,legacy-advertising" : "gateway");
    Sensor door = sensor("door,le-only");
    new Beacon(rig.on("tag"), named("tag").withManufacturerData(COMPANY, new byte[] {1}));
    new Beacon(rig.on("cell"), named("cell").withServices(BATTERY));
    Node node = gateway.node;
    Map<String, Watcher> watchers =
        Map.of(
            "door", new Watcher(node, ScanFilter.ANY.withNamePrefix("DO")),
            "tag", new Watcher(node, ScanFilter.ANY.withManufacturer(COMPANY)),
            "cell", new Watcher(node, ScanFilter.ANY.withService(BATTERY)));
    Watcher all = new Watcher(node, ScanFilter.ANY);
    Runnable eachHearsItsOwn = () -> watchers.forEach((name, watcher) -> watcher.awaitNext(name));

    watchers.keySet().forEach(all::awaitNext);
    all.withdraw();
    eachHearsItsOwn.run();
    Await.result(node.adapter().connect(door.address()));
    eachHearsItsOwn.run();
    Await.result(rig.on("phone,le-only").adapter().connect(gateway.address()));
    eachHearsItsOwn.run();
    Await.result(node.adapter().disable());
    Await.result(node.adapter().enable());
    eachHearsItsOwn.run();
    node.restart();
    eachHearsItsOwn.run();

    watchers.forEach((name, watcher) -> assertThat(watcher.names()).containsExactly(name));
    assertThat(opcodes(node))
        .anyMatch(legacy ? ScanningIT::isLegacy : ScanningIT::isExtended)
        .noneMatch(legacy ? ScanningIT::isExtended : ScanningIT::isLegacy);
  }

  @ParameterizedTest
  @ValueSource(strings = {"beacons", "beacons,legacy-advertising"})
  void severalAdvertisementsAreAllHeard(String spec) {
    Node node = rig.on(spec);
    Watcher watcher = new Watcher(rig.on("scanner"), ScanFilter.ANY);
    Beacon first = Beacon.named(node, "first");
    Beacon.named(node, "second");
    Beacon.named(node, "third");

    for (String name : List.of("first", "second", "third")) {
      assertThat(watcher.awaitNext(name).address()).isEqualTo(node.address());
    }

    first.withdraw();
    node.restart();
    Watcher later = new Watcher(rig.on("latecomer"), ScanFilter.ANY);
    List.of("second", "third", "second").forEach(later::awaitNext);
    assertThat(later.names()).containsExactlyInAnyOrder("second", "third");
  }

  @Test
  void longDataNeedsExtendedAdvertising() {
    // More than one report holds, so it comes in two.
    byte[] value = new byte[220];
    new Random(1).nextBytes(value);
    AdvertisingData data = named("long").withManufacturerData(COMPANY, value);
    Watcher watcher = new Watcher(rig.on("scanner"), ScanFilter.ANY);
    new Beacon(rig.on("new"), data);
    Beacon refused = new Beacon(rig.on("old,legacy-advertising"), data);

    assertThat(watcher.awaitNext("long").data().manufacturerData().get(COMPANY)).isEqualTo(value);
    assertThat(refused.awaitFailure()).hasMessageContaining("31");
  }

  @Test
  void theScanTakesLessOfTheAirWhileAudioStreams() {
    Node phone = rig.on("phone", "profiles=a2dp-source");
    Node car = rig.on("car", "profiles=a2dp-sink");
    HeadUnit unit = HeadUnit.in(car);
    phone.pairWith(car);
    Await.result(phone.adapter().connect(car.address()));
    Beacon.named(rig.on("tag,le-only"), "tag");
    List<Node> ends = List.of(phone, car);
    List<Watcher> watchers = ends.stream().map(end -> new Watcher(end, ScanFilter.ANY)).toList();
    watchers.forEach(watcher -> watcher.awaitNext("tag"));
    double idle = duty(phone);

    Song.play(phone, Track.titled("Tone"), Duration.ZERO);
    unit.awaitSound();
    ends.forEach(end -> Await.until("the duty has halved", () -> duty(end) <= idle / 2));
    watchers.forEach(watcher -> watcher.awaitNext("tag"));
    unit.awaitSound();
    assertThat(unit.stops()).isZero();

    phone.disconnectFrom(car);
    ends.forEach(end -> Await.until("the duty is back", () -> duty(end) >= idle));
  }

  /** The window over the interval, in the last scan parameters that the controller was sent. */
  private static double duty(Node node) {
    HciPacket last =
        node.tap().sent().stream()
            .filter(Packets.command(SET_EXTENDED_SCAN_PARAMETERS))
            .reduce((earlier, later) -> later)
            .orElseThrow();
    // After the header, own address type, filter policy, PHYs and scan type (7.8.64).
    ByteReader times = ByteReader.littleEndian(Arrays.copyOfRange(last.bytes(), 7, 11));
    double interval = times.u16();
    return times.u16() / interval;
  }

  private static AdvertisingData named(String name) {
    return AdvertisingData.EMPTY.withName(name);
  }

  private static boolean isLegacy(int opcode) {
    return opcode >= 0x2006 && opcode <= 0x200D;
  }

  private static boolean isExtended(int opcode) {
    return opcode >= 0x2036 && opcode <= 0x204A;
  }

  @Test
  void nothingIsAdvertisedBeforeTheLeProfilesHaveStarted() {
    CompletableFuture<Void> starting = new CompletableFuture<>();
    CompletableFuture<Void> mayStart = new CompletableFuture<>();
    rig.publishProfile(
        "slow",
        Bearer.LE,
        context -> {
          starting.complete(null);
          mayStart.join();
          return new RunningProfile() {};
        });
    Node node = rig.off("sensor", "profiles=slow");
    Beacon beacon = Beacon.named(node, "sensor");
    node.adapter().enable();
    Await.result(starting);
    for (int i = 0; i < 10; i++) {
      Await.result(node.faults().describe());
      node.settle();
    }
    List<Integer> early = opcodes(node);
    mayStart.complete(null);
    beacon.address();
    int enableAdvertising = 0x2039;
    assertThat(early).doesNotContain(enableAdvertising);
    assertThat(opcodes(node)).contains(enableAdvertising);
  }
}
