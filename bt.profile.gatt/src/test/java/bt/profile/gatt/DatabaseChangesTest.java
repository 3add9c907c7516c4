package bt.profile.gatt;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Registration;
import bt.api.Uuids;
import bt.api.gatt.Access;
import bt.api.gatt.Attribute;
import bt.api.gatt.Characteristic;
import bt.api.gatt.GattService;
import bt.testkit.Hex;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DatabaseChangesTest extends GattFixture {
  private static final String APPLICATION_SERVICES = "10 0e00 ffff 0028";

  private static GattService service(int uuid, int characteristics) {
    return GattService.of(
        Uuids.of(uuid),
        Stream.generate(() -> Characteristic.builder(VALUE).build())
            .limit(characteristics)
            .toArray(Characteristic[]::new));
  }

  private record Including(UUID uuid, boolean isPrimary, List<UUID> includes)
      implements GattService {
    @Override
    public List<Characteristic> characteristics() {
      return List.of();
    }
  }

  private String hash() {
    link().receive("08 0100 ffff 2a2b");
    return link().takeHex();
  }

  private void watchChanges() {
    exchange(link(), "12 0900 0200", "13");
  }

  @Test
  void installingAServiceChangesTheDatabaseHash() {
    String before = hash();
    Registration installed = publish(service(0x180F, 1));
    assertThat(hash()).isNotEqualTo(before).startsWith("09120d00").hasSize(8 + 32);
    installed.close();
    assertThat(hash()).isEqualTo(before);
  }

  @Test
  void aLiveClientIsToldOfEachChangeAndThoseMeanwhileMerge() {
    watchChanges();
    Registration first = publish(service(0x180F, 1));
    expect(link(), "1d 0800 2000 2200");
    publish(service(0x180A, 1));
    publish(service(0x180D, 1));
    exchange(link(), "1e", "1d 0800 2000 2800");
    link().receive("1e");
    first.close();
    expect(link(), "1d 0800 2000 2200");
    exchange(link(), "0a 2000", "01 0a 2000 01");
  }

  @Test
  void aBondedClientThatWasAwayGetsServiceChangedEvenAfterTwoRestarts() {
    watchChanges();
    encryptWithBond(link());
    peer.dropLinks("gone");
    publish(service(0x180F, 1));
    restart();
    restart();
    expectNothing(link());
    encryptWithBond(link());
    expect(link(), "1d 0800 0100 ffff");

    // Until it has confirmed, it is told again.
    encryptWithBond(reconnect());
    expect(link(), "1d 0800 0100 ffff");
    link().receive("1e");
    restart();
    encryptWithBond(link());
    expectNothing(link());
  }

  @Test
  void handlesAreStableWhateverOrderTheServicesComeIn() {
    Registration first = publish(service(0x180F, 1));
    Registration second = publish(service(0x180A, 2));
    String before = hash();
    first.close();
    second.close();
    restart();
    publish(service(0x180A, 2));
    publish(service(0x180F, 1));
    exchange(link(), APPLICATION_SERVICES, "11 06 2000 2200 0f18 2300 2700 0a18");
    assertThat(hash()).isEqualTo(before);
  }

  @Test
  void anAbsentServicesHandlesGoToAnotherOnlyWhenThereAreNoOthers() {
    publish(service(0x180F, 20_000)).close();
    publish(service(0x180A, 1));
    exchange(link(), APPLICATION_SERVICES, "11 06 619c 639c 0a18");
    publish(service(0x180D, 15_000));
    publish(service(0x1810, 15_000));
    exchange(link(), APPLICATION_SERVICES, "11 06 2000 5075 0d18 619c 639c 0a18");
    assertThat(stack.counter("service-refused")).isOne();
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "02", "01 0102", "01 0000000000000000 0100 4000"})
  void unreadableStoredValuesStartAfresh(String stored) {
    stack.storage().put("handles", Hex.bytes(stored));
    peer.storage().put("client.le", Hex.bytes(stored));
    restart();
    publish(service(0x180F, 1));
    encryptWithBond(link());
    expect(link(), "1d 0800 0100 ffff");
    exchange(link(), APPLICATION_SERVICES, "11 06 2000 2200 0f18");
  }

  @Test
  void anIncludeIsThereWhileItsServiceIsAndNeverFormsACircle() {
    publish(new Including(SERVICE, true, List.of(Uuids.of(0x180F))));
    exchange(link(), "08 0100 ffff 0228", "01 08 0100 0a");
    watchChanges();
    Registration included = publish(new Including(Uuids.of(0x180F), false, List.of()));
    expect(link(), "1d 0800 2000 2200");
    exchange(link(), "08 0100 ffff 0228", "09 08 2100 2200 2200 0f18");
    exchange(link(), "10 0100 ffff 0128", "11 06 2200 2200 0f18");
    included.close();
    publish(new Including(Uuids.of(0x180F), false, List.of(SERVICE)));
    exchange(link(), "08 0100 ffff 0228", "01 08 0100 0a");
  }

  @Test
  void aWritableDescriptionIsDeclaredInExtendedProperties() {
    Attribute description =
        Attribute.of(Uuids.of(0x2901))
            .writable(Access.OPEN, (device, text) -> completedFuture(null));
    publish(Characteristic.builder(VALUE).descriptor(description).build());
    exchange(link(), "0a 2100", "0b 80 2200 372a");
    exchange(link(), "04 2300 ffff", "05 01 2300 0029 2400 0129");
    exchange(link(), "0a 2300", "0b 0200");
  }

  @Test
  void aFeatureThatWasSetCannotBeCleared() {
    exchange(link(), "12 0b00 f1", "13");
    exchange(link(), "12 0b00 00", "01 12 0b00 13");
    exchange(link(), "0a 0b00", "0b 01");
  }

  @Test
  void withRobustCachingAChangeUnawareClientIsStoppedOnce() {
    List<byte[]> written = new ArrayList<>();
    Characteristic value =
        Characteristic.builder(VALUE)
            .writable(Access.OPEN, bytes -> written.add(bytes))
            .withoutResponse()
            .notifying(Access.OPEN)
            .build();
    publish(value);
    exchange(link(), "12 0b00 01", "13");
    exchange(link(), "12 2300 0100", "13");
    publish(service(0x180F, 1));
    value.send(Hex.bytes("01"));
    link().receive("52 2200 01");
    exchange(link(), "08 2400 2600 0328", "09 07 2500 00 2600 372a");
    exchange(link(), "12 2200 01", "01 12 2200 12");
    assertThat(written).isEmpty();
    exchange(link(), "0a 0500", "0b 0000");
    expect(link(), "1b 2200 01");
  }

  @Test
  void readingTheHashMakesAClientChangeAware() {
    exchange(link(), "12 0b00 01", "13");
    publish(service(0x180F, 1));
    hash();
    exchange(link(), "0a 0500", "0b 0000");
    publish(service(0x180A, 1));
    exchange(link(), "08 0100 0500 002a", "01 08 0100 12");
  }
}
