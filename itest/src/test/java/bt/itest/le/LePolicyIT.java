package bt.itest.le;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.adapter.AdapterState;
import bt.api.adapter.ConnectionPolicy;
import bt.api.adapter.LeHold;
import bt.itest.harness.Node;
import bt.testkit.Await;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** LE under the manager's and the devices' policies. */
class LePolicyIT extends OnLe {
  @Test
  void aSubscriptionGoesOnWhileBluetoothIsOffAndLeIsHeld() {
    Node gateway = gatt("gateway");
    Sensor sensor = sensor("sensor");
    Readings readings = new Readings(gateway, sensor.address());
    readings.awaitSubscribed(1);
    gateway.publish(LeHold.class, new LeHold() {});
    Await.result(gateway.adapter().disable());

    Await.result(sensor.send(3));
    readings.expectUpTo(3);
    pair(gateway, sensor);
    assertThat(gateway.status().state()).isEqualTo(AdapterState.BLE_ON);
    assertThat(readings.interruptions()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"*", "gatt"})
  void aForbiddenSensorIsLeftAloneUntilItIsAllowed(String profile) {
    Node gateway = gatt("gateway");
    Sensor sensor = sensor("sensor");
    Readings readings = new Readings(gateway, sensor.address());
    readings.awaitSubscribed(1);

    Await.result(
        gateway.adapter().setPolicy(sensor.address(), profile, ConnectionPolicy.FORBIDDEN));
    Await.until("the link is down", () -> !sensor.node.isLinkedTo(gateway));
    assertThatThrownBy(() -> read(gateway, sensor.address()))
        .hasMessageContaining("policy forbids");
    assertThat(gateway.isLinkedTo(sensor.node)).isFalse();
    Await.result(gateway.adapter().setPolicy(sensor.address(), profile, ConnectionPolicy.ALLOWED));
    readings.awaitSubscribed(2);
  }

  @Test
  void aForbiddenCentralIsDroppedAndReadsNothing() {
    Node gateway = gatt("gateway");
    Sensor sensor = sensor("sensor");
    Await.result(
        sensor.node.adapter().setPolicy(gateway.address(), "*", ConnectionPolicy.FORBIDDEN));
    assertThatThrownBy(() -> read(gateway, sensor.address())).hasMessageContaining("0x13");
    assertThat(sensor.node.heard().awaitEvent("refused").details())
        .containsEntry("address", gateway.address().toString());
  }
}
