package bt.itest.le;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.adapter.BondState;
import bt.api.adapter.Device;
import bt.api.adapter.Event;
import bt.api.gatt.Access;
import bt.api.le.ScanFilter;
import bt.api.le.ScanReport;
import bt.itest.harness.Client;
import bt.itest.harness.Node;
import bt.testkit.Await;
import bt.testkit.ManualScheduler;
import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Who is who on LE: addresses, identity keys and lost keys. */
class IdentityIT extends OnLe {
  private static final String PROFILES = "profiles=gatt,client";

  /** Core 5.4, Vol 4, Part E, 7.8.24 and 7.8.66. */
  private static final int ENABLE_ENCRYPTION = 0x2019;

  private static final int EXTENDED_CREATE_CONNECTION = 0x2043;

  @Test
  void aControllerWithoutAnAddressGetsOneThatLasts() {
    Sensor sensor = new Sensor(gatt("sensor,no-address"), Access.ENCRYPTED);
    Node gateway = gatt("gateway,no-address");
    ScanReport report = new Watcher(gateway, ScanFilter.ANY).awaitNext("sensor");
    assertThat(report.addressType()).isEqualTo(ScanReport.AddressType.STATIC);
    assertThat(report.address()).isEqualTo(sensor.node.address()).isNotEqualTo(gateway.address());
    pair(gateway, sensor);

    sensor.node.restart();
    gateway.restart();

    assertThat(sensor.node.address()).isEqualTo(report.address());
    assertThat(read(gateway, report.address())).isZero();
  }

  @Test
  void aBondedDeviceIsTheSameWhenItsPrivateAddressChanges() {
    ManualScheduler clock = rig.manualClock();
    Sensor sensor = privateSensor();
    Node gateway = rig.on("gateway", PROFILES);
    Address first = sensor.address();
    Address identity = sensor.node.address();
    pair(gateway, sensor);
    gateway.disconnectFrom(sensor.node);

    pass(clock, Duration.ofMinutes(15), gateway, sensor.node);
    Await.until("the address has changed", () -> !sensor.address().equals(first));

    assertThat(read(gateway, identity)).isZero();
    assertThat(identity).isNotIn(first, sensor.address());
    assertThat(gateway.adapter().devices()).extracting(Device::address).containsExactly(identity);
  }

  @Test
  void ourIdentityKeySurvivesARestart() {
    Sensor sensor = privateSensor();
    Node gateway = rig.on("gateway", "profiles=gatt", "le.privacy=true");
    Address first = sensor.address();
    pair(gateway, sensor);

    sensor.node.restart();
    gateway.restart();
    Await.until("the address has changed", () -> !sensor.address().equals(first));

    ScanReport toAStranger = new Watcher(rig.on("stranger"), ScanFilter.ANY).awaitNext("sensor");
    assertThat(toAStranger.addressType()).isEqualTo(ScanReport.AddressType.RESOLVABLE);
    ScanReport report = new Watcher(gateway, ScanFilter.ANY).awaitNext("sensor");
    assertThat(report.address()).isEqualTo(sensor.node.address());
    // The window is closed, so the sensor must resolve the gateway's new address too.
    assertThat(read(gateway, report.address())).isZero();
    assertThat(sensor.node.isLinkedTo(gateway)).isTrue();
  }

  @Test
  void aMissingKeyRaisesOneEventStopsTheRetriesAndKeepsTheBond() {
    ManualScheduler clock = rig.manualClock();
    Node gateway = rig.on("gateway", PROFILES);
    Sensor sensor = new Sensor(rig.on("sensor", PROFILES), Access.ENCRYPTED);
    pair(gateway, sensor);
    Readings readings = new Readings(gateway, sensor.address());
    readings.awaitSubscribed(1);
    int before = opcodes(gateway).size();
    // Even a peer that would pair again does not get to replace the key unasked.
    Await.result(sensor.node.adapter().openPairingWindow(Duration.ofHours(1)));

    Await.result(sensor.node.adapter().unpair(gateway.address()));
    Runnable aSecondPasses = () -> pass(clock, Duration.ofSeconds(1), gateway, sensor.node);
    Await.until(
        "the key is missed",
        () -> {
          aSecondPasses.run();
          return !gateway.heard().events("key-missing").isEmpty();
        });
    Await.result(sensor.node.adapter().disconnect(gateway.address()));
    IntStream.range(0, 120).forEach(second -> aSecondPasses.run());

    assertThat(opcodes(gateway).stream().skip(before))
        .containsOnlyOnce(EXTENDED_CREATE_CONNECTION, ENABLE_ENCRYPTION);
    assertThat(gateway.heard().events("key-missing"))
        .containsExactly(Event.of("key-missing", sensor.address()));
    assertThat(readings.interruptions()).anyMatch(cause -> cause.getMessage().contains("unpair"));
    assertThat(gateway.bondWith(sensor.node)).isEqualTo(BondState.BONDED);
    assertThat(sensor.node.bondWith(gateway)).isEqualTo(BondState.NONE);

    Await.result(gateway.adapter().unpair(sensor.address()));
    pair(gateway, sensor);
    readings.awaitSubscribed(2);
  }

  /** First waits for each controller to answer, or the jump would make a command look lost. */
  private static void pass(ManualScheduler clock, Duration time, Node... nodes) {
    for (Node node : nodes) {
      node.service(Client.class)
          .call(profile -> profile.vendorCommand(0, new byte[0]).handle((result, unknown) -> true));
    }
    clock.advance(time);
  }

  private Sensor privateSensor() {
    return new Sensor(rig.on("sensor", PROFILES, "le.privacy=true"), Access.ENCRYPTED);
  }
}
