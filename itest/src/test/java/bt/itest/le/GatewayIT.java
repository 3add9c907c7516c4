package bt.itest.le;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.adapter.Device;
import bt.api.gatt.Access;
import bt.api.gatt.RemoteAttribute;
import bt.api.le.LeLinks;
import bt.itest.harness.Node;
import bt.itest.harness.Packets;
import bt.testkit.Await;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One adapter that stays subscribed to sensors. */
class GatewayIT extends OnLe {
  private static final int SENSORS = 64;
  private static final int READINGS = 100;

  /** More than a stalled host's controller, our controller and our channel hold together. */
  private static final int ORDERS = 200;

  @Test
  void holds64SensorsAndLosesNothingThoughOneStalls() {
    Node gateway = gatt("gateway");
    List<Sensor> sensors =
        IntStream.range(0, SENSORS).mapToObj(i -> sensor("sensor" + i + ",le-only")).toList();
    List<Readings> readings =
        sensors.stream().map(sensor -> new Readings(gateway, sensor.address())).toList();
    readings.forEach(each -> each.awaitSubscribed(1));

    sendFromAll(sensors).forEach(Await::result);
    readings.forEach(each -> each.expectUpTo(READINGS));

    Sensor stalled = sensors.get(0);
    RemoteAttribute order = find(gateway, stalled.address(), Sensor.ORDER).value();
    stalled.node.tap().stopReading();
    List<CompletableFuture<Void>> ordered =
        Sensor.numbersTo(ORDERS).stream()
            .map(number -> client(gateway).writeWithoutResponse(order, Sensor.encode(number)))
            .toList();
    // The radio lets a host fall 64 packets behind; the next ones stay in our controller.
    Await.until("the stalled link holds our buffers", () -> writeCommands(gateway) > 64);

    List<CompletableFuture<Void>> sending = sendFromAll(sensors);
    for (int i = 1; i < SENSORS; i++) {
      readings.get(i).expectUpTo(2 * READINGS);
      assertThat(read(gateway, sensors.get(i).address())).isEqualTo(2 * READINGS);
    }
    assertThat(stalled.orders()).isEmpty();
    assertThat(ordered.get(ORDERS - 1)).as("the last order to the stalled sensor").isNotDone();

    stalled.node.tap().resumeReading();
    ordered.forEach(Await::result);
    sending.forEach(Await::result);
    readings.get(0).expectUpTo(2 * READINGS);
    Await.until("the orders have come", () -> stalled.orders().contains(ORDERS));
    assertThat(stalled.orders()).isEqualTo(Sensor.numbersTo(ORDERS));
    assertThat(readings).allSatisfy(each -> assertThat(each.interruptions()).isEmpty());
    assertThat(gateway.adapter().devices()).filteredOn(Device::isConnected).hasSize(SENSORS);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aSubscriptionOutlivesALostLinkAndRestarts(boolean bonded) {
    Node gateway = gatt("gateway");
    Sensor sensor = new Sensor(gatt("sensor,le-only"), bonded ? Access.ENCRYPTED : Access.OPEN);
    if (bonded) {
      pair(gateway, sensor);
    }
    Readings readings = new Readings(gateway, sensor.address());
    List<Runnable> mishaps =
        List.of(
            () -> Await.result(sensor.node.adapter().disconnect(gateway.address())),
            sensor.node::restart,
            () -> {
              Await.result(gateway.adapter().disable());
              Await.result(gateway.adapter().enable());
            },
            gateway::restart);

    readings.awaitSubscribed(1);
    int sent = 0;
    for (Runnable mishap : mishaps) {
      int before = readings.timesSubscribed();
      mishap.run();
      readings.awaitSubscribed(before + 1);
      Await.result(sensor.send(3));
      sent += 3;
      readings.expectUpTo(sent);
    }
    assertThat(readings.interruptions()).isNotEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"relay", "relay,legacy-advertising"})
  void isCentralAndPeripheralAtOnce(String spec) {
    Node gateway = gatt("gateway");
    Sensor relay = sensor(spec);
    Sensor sensor = sensor("sensor,le-only");
    Readings atGateway = new Readings(gateway, relay.address());
    Readings atRelay = new Readings(relay.node, sensor.address());
    atGateway.awaitSubscribed(1);
    atRelay.awaitSubscribed(1);

    sendFromAll(List.of(relay, sensor)).forEach(Await::result);

    atGateway.expectUpTo(READINGS);
    atRelay.expectUpTo(READINGS);
    LeLinks links = relay.node.service(LeLinks.class);
    assertThat(Await.result(links.status(sensor.address())).isCentral()).isTrue();
    assertThat(Await.result(links.status(gateway.address())).isCentral()).isFalse();
  }

  private static List<CompletableFuture<Void>> sendFromAll(List<Sensor> sensors) {
    return sensors.stream().map(sensor -> sensor.send(READINGS)).toList();
  }

  /** ATT_WRITE_CMD is 0x52 (Core 5.4, Vol 3, Part F, 3.4.5.3). */
  private static long writeCommands(Node node) {
    return Packets.payloads(node.tap().sent()).filter(pdu -> pdu.startsWith("52")).count();
  }
}
