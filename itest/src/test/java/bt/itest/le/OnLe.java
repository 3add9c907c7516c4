package bt.itest.le;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.adapter.BondState;
import bt.api.gatt.Access;
import bt.api.gatt.GattClient;
import bt.api.gatt.RemoteCharacteristic;
import bt.api.io.ByteReader;
import bt.hci.transport.HciPacket;
import bt.itest.harness.InFelix;
import bt.itest.harness.Node;
import bt.testkit.Await;
import java.time.Duration;
import java.util.List;
import java.util.UUID;

/** What the LE tests share. */
abstract class OnLe extends InFelix {
  /** An adapter that runs the GATT profile. */
  Node gatt(String spec) {
    return rig.on(spec, "profiles=gatt");
  }

  Sensor sensor(String spec) {
    return new Sensor(gatt(spec), Access.OPEN);
  }

  static GattClient client(Node node) {
    return node.service(GattClient.class);
  }

  static int read(Node gateway, Address sensor) {
    return Sensor.decode(Await.result(client(gateway).read(sensor, Sensor.READING)));
  }

  static RemoteCharacteristic find(Node gateway, Address device, UUID characteristic) {
    return Await.result(client(gateway).services(device)).stream()
        .flatMap(service -> service.characteristics().stream())
        .filter(found -> found.uuid().equals(characteristic))
        .findFirst()
        .orElseThrow();
  }

  /** Bonds on LE, in a pairing window that is closed again. */
  static void pair(Node gateway, Sensor sensor) {
    sensor.node.openPairingWindow();
    Await.result(gateway.adapter().pair(sensor.address(), Bearer.LE));
    Await.until("the sensor is bonded", () -> sensor.node.bondWith(gateway) == BondState.BONDED);
    Await.result(sensor.node.adapter().openPairingWindow(Duration.ZERO));
  }

  /** The opcodes of the commands that the host has sent, in order. */
  static List<Integer> opcodes(Node node) {
    return node.tap().sent().stream()
        .filter(packet -> packet.type() == HciPacket.Type.COMMAND)
        .map(packet -> ByteReader.littleEndian(packet.bytes()).u16())
        .toList();
  }
}
