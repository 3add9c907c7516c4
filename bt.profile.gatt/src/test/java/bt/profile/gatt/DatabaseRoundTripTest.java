package bt.profile.gatt;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Uuids;
import bt.api.gatt.Access;
import bt.api.gatt.Attribute;
import bt.api.gatt.Characteristic;
import bt.api.gatt.GattService;
import bt.api.gatt.Property;
import bt.api.gatt.RemoteAttribute;
import bt.api.gatt.RemoteCharacteristic;
import bt.api.gatt.RemoteService;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Our client finds and moves exactly what our server was given. */
class DatabaseRoundTripTest extends ClientFixture {
  private final Random random = new Random(7);

  @Test
  void randomDatabasesAreDiscoveredAsPublishedAtAnyMtu() {
    for (int round = 0; round < 30; round++) {
      List<GattService> services =
          Stream.generate(() -> service(random.nextInt(6))).limit(1 + random.nextInt(5)).toList();
      Counterpart server = connect(services, round == 0 ? 23 : random.nextInt(23, 518));
      List<RemoteService> found = complete(server, client().services(ADDRESS));
      assertFound(found, services);

      for (RemoteCharacteristic each : found.get(2).characteristics()) {
        byte[] value = new byte[random.nextInt(513)];
        random.nextBytes(value);
        complete(server, client().write(each.value(), value));
        assertThat(complete(server, client().read(each.value()))).isEqualTo(value);
      }
    }
  }

  @Test
  void thousandsOfAttributesAreDiscoveredAndThenComeFromTheStoredCache() {
    List<GattService> services = Stream.generate(() -> service(15)).limit(80).toList();
    Counterpart server = connect(services, 517);
    List<RemoteService> found = complete(server, client().services(ADDRESS));
    assertFound(found, services);
    assertThat(found.get(81).lastHandle()).isGreaterThan(4000);

    restart();
    CompletableFuture<List<RemoteService>> again = client().services(ADDRESS);
    assertThat(server.serve(link())).isLessThan(10);
    assertThat(result(again)).isEqualTo(found);
  }

  private Counterpart connect(List<GattService> services, int mtu) {
    Counterpart server = new Counterpart(services);
    byte[] request = {0x02, (byte) mtu, (byte) (mtu >> 8)};
    server.answer(request);
    reconnect().receive(request);
    link().takeAll();
    return server;
  }

  private <T> T complete(Counterpart server, CompletableFuture<T> call) {
    server.serve(link());
    return result(call);
  }

  private static void assertFound(List<RemoteService> found, List<GattService> services) {
    assertThat(found.stream().skip(2).map(DatabaseRoundTripTest::outline))
        .isEqualTo(services.stream().map(DatabaseRoundTripTest::outline).toList());
  }

  private static List<?> outline(RemoteService service) {
    return List.of(
        service.uuid(),
        service.characteristics().stream()
            .map(
                each ->
                    List.of(
                        each.uuid(),
                        each.properties(),
                        each.descriptors().stream().map(RemoteAttribute::uuid).toList()))
            .toList());
  }

  private static List<?> outline(GattService service) {
    return List.of(
        service.uuid(),
        service.characteristics().stream()
            .map(each -> List.of(each.value().uuid(), each.properties(), descriptors(each)))
            .toList());
  }

  private static List<UUID> descriptors(Characteristic member) {
    Stream<UUID> added =
        member.properties().contains(Property.NOTIFY) ? Stream.of(Uuids.of(0x2902)) : Stream.of();
    return Stream.concat(added, member.descriptors().stream().map(Attribute::uuid)).toList();
  }

  private GattService service(int members) {
    return GattService.of(
        uuid(),
        Stream.generate(this::characteristic).limit(members).toArray(Characteristic[]::new));
  }

  private Characteristic characteristic() {
    AtomicReference<byte[]> value = new AtomicReference<>(new byte[0]);
    Characteristic.Builder builder =
        Characteristic.builder(uuid())
            .readable(Access.OPEN, value::get)
            .writable(Access.OPEN, value::set);
    if (random.nextBoolean()) {
      builder.notifying(Access.OPEN);
    }
    IntStream.range(0, random.nextInt(3))
        .forEach(unused -> builder.descriptor(Attribute.of(uuid())));
    return builder.build();
  }

  private UUID uuid() {
    return random.nextBoolean()
        ? Uuids.of(random.nextInt(0x3000, 0x10000))
        : new UUID(random.nextLong(), random.nextLong());
  }
}
