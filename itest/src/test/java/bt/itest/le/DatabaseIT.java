package bt.itest.le;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.Registration;
import bt.api.Uuids;
import bt.api.gatt.Access;
import bt.api.gatt.Characteristic;
import bt.api.gatt.GattService;
import bt.api.gatt.RemoteAttribute;
import bt.api.io.ByteReader;
import bt.itest.harness.Node;
import bt.testkit.Await;
import bt.testkit.Hex;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What servers and clients remember of each other. PDUs are from Core 5.4, Vol 3, Part F, 3.4. */
class DatabaseIT extends OnLe {
  private static final UUID EXTRA = Uuids.of(0xFFE0);
  private static final UUID EXTRA_VALUE = Uuids.of(0xFFE1);
  private static final String READ_HASH = "08 0100 ffff 2a2b";

  private Sensor sensor;

  @BeforeEach
  void serve() {
    sensor = sensor("sensor,le-only");
  }

  @Test
  void aBondedClientThatWasAwayGetsServiceChangedAfterTwoRestarts() {
    Node phone = rig.on("phone", "profiles=client");
    BareClient client = new BareClient(phone);
    client.connect(sensor);
    pair(phone, sensor);
    // The first client configuration in the database is that of Service Changed.
    client.configure("0100", "0200");
    String hash = client.ask(READ_HASH);
    phone.disconnectFrom(sensor.node);
    client.awaitClosed();

    publishExtra();
    sensor.node.restart();
    sensor.node.restart();
    client.connect(sensor);
    client.encrypt();

    ByteReader indication = ByteReader.littleEndian(Hex.bytes(client.next()));
    assertThat(indication.u8()).isEqualTo(0x1D);
    indication.u16();
    client.send("1e");
    ByteReader found = ByteReader.littleEndian(Hex.bytes(client.ask("06 0100 ffff 0028 e0ff")));
    assertThat(found.u8()).isEqualTo(0x07);
    assertThat(indication.u16()).as("the first changed handle").isLessThanOrEqualTo(found.u16());
    assertThat(indication.u16()).as("the last changed handle").isGreaterThanOrEqualTo(found.u16());
    assertThat(client.ask(READ_HASH)).startsWith("0912").isNotEqualTo(hash);
  }

  @Test
  void aSubscriptionFromBeforeBondingIsStoredWhileTheLinkIsStillUp() throws IOException {
    Node phone = rig.on("phone", "profiles=client");
    BareClient client = new BareClient(phone);
    client.connect(sensor);
    String service = client.ask("06 0100 ffff 0028 f0ff");
    client.configure(service.substring(2, 6), "0100");
    pair(phone, sensor);

    Path store = rig.home().resolve("store/sensor");
    Path bond =
        store
            .resolve(fileName(sensor.address()))
            .resolve(fileName(phone.address()) + ".properties");
    Await.until("the subscription is on disk", () -> textOf(bond).contains("client.le"));
    Path crashed = rig.home().resolve("crashed");
    copy(store, crashed);
    sensor.node.remove();
    client.awaitClosed();
    rig.on("sensor,le-only", "profiles=gatt", "store=" + crashed);
    client.connect(sensor);
    client.encrypt();

    sensor.awaitSubscriber();
    Await.result(sensor.send(1));
    assertThat(client.next()).matches("1b....00000001");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aClientRediscoversOnServiceChangedOrOnANewHash(boolean staysConnected) {
    Node gateway = gatt("gateway");
    Registration extra = publishExtra();
    Await.result(client(gateway).services(sensor.address()));
    Await.result(gateway.adapter().connect(sensor.address()));
    RemoteAttribute stale = find(gateway, sensor.address(), EXTRA_VALUE).value();
    assertThat(Await.result(client(gateway).read(stale))).containsExactly(42);
    if (!staysConnected) {
      gateway.disconnectFrom(sensor.node);
    }

    extra.close();

    Await.until(
        "the service has gone",
        () ->
            Await.result(client(gateway).services(sensor.address())).stream()
                .noneMatch(service -> service.uuid().equals(EXTRA)));
    assertThatThrownBy(() -> Await.result(client(gateway).read(stale)))
        .isInstanceOf(BluetoothException.class)
        .hasMessageContaining("changed");
    assertThat(read(gateway, sensor.address())).isZero();
  }

  @Test
  void crossedMtuRequestsAreBothAnswered() {
    Node phone = rig.on("phone", "profiles=client");
    BareClient peer = new BareClient(phone);
    peer.connect(sensor);

    CompletableFuture<Integer> mtu = client(sensor.node).mtu(phone.address());
    String request = peer.next();
    assertThat(request).startsWith("02");
    assertThat(peer.ask("02 6400")).isEqualTo("03" + request.substring(2));
    peer.send("03 6400");
    Await.until(
        "the client has looked around",
        () -> {
          peer.findNothing();
          return mtu.isDone();
        });

    assertThat(Await.result(mtu)).isEqualTo(100);
  }

  private Registration publishExtra() {
    Characteristic value =
        Characteristic.builder(EXTRA_VALUE).readable(Access.OPEN, () -> new byte[] {42}).build();
    Registration published = sensor.node.publish(GattService.class, GattService.of(EXTRA, value));
    sensor.node.settle();
    return published;
  }

  private static String fileName(Address address) {
    return address.toString().replace(':', '-');
  }

  private static String textOf(Path file) {
    try {
      return Files.exists(file) ? Files.readString(file) : "";
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void copy(Path folder, Path copy) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.toList()) {
        Files.copy(file, copy.resolve(folder.relativize(file)), StandardCopyOption.COPY_ATTRIBUTES);
      }
    }
  }
}
