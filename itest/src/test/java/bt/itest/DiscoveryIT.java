package bt.itest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.BluetoothException;
import bt.api.adapter.BondState;
import bt.api.adapter.Device;
import bt.api.adapter.ScanMode;
import bt.itest.harness.Client;
import bt.itest.harness.InFelix;
import bt.itest.harness.Node;
import bt.testkit.Await;
import bt.testkit.ManualScheduler;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Who can find an adapter and pair with it, and for how long. */
class DiscoveryIT extends InFelix {
  private ManualScheduler clock;
  private Node phone;

  @BeforeEach
  void makePhone() {
    clock = rig.manualClock();
    phone = rig.on("phone", "profiles=client");
  }

  @Test
  void anInquiryFindsEachDiscoverableAdapterOnceWithItsWholeName() {
    // Too long for an extended inquiry response, so it has to be asked for.
    String longName = "长".repeat(82);
    Node car = rig.on("car", "scan.mode=discoverable", "name=Wagen für Zwei", "class=200420");
    Node speaker = rig.on("speaker", "scan.mode=discoverable", "name=" + longName);
    rig.on("hidden");

    List<Device> found = inquire();

    assertThat(found)
        .extracting(Device::address)
        .containsExactlyInAnyOrder(car.address(), speaker.address());
    assertThat(found)
        .extracting(device -> device.name().orElse(""))
        .containsExactlyInAnyOrder("Wagen für Zwei", longName);
    assertThat(phone.adapter().device(car.address()).orElseThrow().deviceClass())
        .isEqualTo(0x200420);
  }

  @Test
  void byDefaultAnAdapterIsConnectableButNeitherDiscoverableNorPairable() {
    Node car = rig.on("car", "profiles=a2dp-sink");

    assertThat(car.status().scanMode()).isEqualTo(ScanMode.CONNECTABLE);
    assertThat(phone.service(Client.class).browse(car)).isNotEmpty();
    assertClosed(car);
  }

  @Test
  void thePairingWindowAdmitsUntilItEnds() {
    Node car = rig.on("car");
    Await.result(car.adapter().openPairingWindow(Duration.ofSeconds(60)));
    clock.advance(Duration.ofSeconds(59));
    assertThat(inquire()).extracting(Device::address).containsExactly(car.address());
    Node early = rig.on("early");
    Await.result(early.adapter().pair(car.address()));
    Await.until("the car is bonded", () -> car.bondWith(early) == BondState.BONDED);

    clock.advance(Duration.ofSeconds(1));

    awaitHidden(car);
    assertClosed(car);
  }

  @Test
  void beingDiscoverableEndsAfterItsTimeout() {
    Node car = rig.on("car", "scan.mode=discoverable", "discoverable.timeout=30");
    clock.advance(Duration.ofSeconds(29));
    assertThat(inquire()).extracting(Device::address).containsExactly(car.address());

    clock.advance(Duration.ofSeconds(1));

    awaitHidden(car);
    assertThat(inquire()).isEmpty();
  }

  @Test
  void beingDiscoverableAdmitsNoPairing() {
    assertRefusesPairing(rig.on("car", "scan.mode=discoverable"));
  }

  private List<Device> inquire() {
    return phone.service(Client.class).inquire(clock);
  }

  private static void awaitHidden(Node node) {
    Await.until("it is only connectable", () -> node.status().scanMode() == ScanMode.CONNECTABLE);
  }

  private void assertClosed(Node node) {
    assertThat(inquire()).isEmpty();
    assertRefusesPairing(node);
  }

  private void assertRefusesPairing(Node node) {
    assertThatThrownBy(() -> Await.result(phone.adapter().pair(node.address())))
        .isInstanceOfSatisfying(
            BluetoothException.class,
            failure -> assertThat(failure.reason()).isEqualTo(BluetoothException.Reason.REFUSED));
    assertThat(phone.bondWith(node)).isEqualTo(BondState.NONE);
    assertThat(node.bondWith(phone)).isEqualTo(BondState.NONE);
  }
}
