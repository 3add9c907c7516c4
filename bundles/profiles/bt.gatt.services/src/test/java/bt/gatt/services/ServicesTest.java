package bt.gatt.services;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.Registration;
import bt.api.Uuids;
import bt.api.gatt.Characteristic;
import bt.api.gatt.GattService;
import bt.api.gatt.Outbox;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class ServicesTest {
  private final Map<String, String> settings = new HashMap<>();
  private final List<GattService> published = new ArrayList<>();
  private final List<SettingsService> services =
      List.of(new Battery(this::publish), new DeviceInformation(this::publish));

  @Test
  void whatHasNoValueIsAbsent() {
    set("device.model", " ");
    for (String level : List.of("", "101", "-1", "full")) {
      set("battery.level", level);
      assertThat(published).isEmpty();
    }
    set("battery.level", "0");
    assertThat(database()).containsExactly("180f 2a19 00");
    set("battery.level", "");
    assertThat(published).isEmpty();
  }

  @Test
  void onlyAChangedLevelIsNotified() {
    set("battery.level", "100");
    Outbox outbox = published.get(0).characteristics().get(0).outbox("default");
    set("name", "Hub");
    set("battery.level", "99");
    assertThat(outbox.close()).extracting(Outbox.Update::value).containsExactly(new byte[] {0x63});
    assertThat(database()).containsExactly("180f 2a19 63");
  }

  @Test
  void aNewTextKeepsTheServiceAndANewFieldReplacesIt() {
    set("device.model", "A");
    GattService first = published.get(0);
    set("device.model", "é");
    assertThat(published).containsExactly(first);
    set("device.manufacturer", "M");
    set("device.serial", "1");
    set("device.firmware", "2");
    assertThat(database())
        .containsExactly("180a 2a29 4d", "180a 2a24 c3a9", "180a 2a25 31", "180a 2a26 32");
    services.forEach(Registration::close);
    assertThat(published).isEmpty();
  }

  @Test
  void aLongTextIsCutBetweenCharacters() {
    set("device.model", "灯".repeat(200));
    assertThat(database()).containsExactly("180a 2a24 " + "e781af".repeat(170));
  }

  private void set(String key, String value) {
    settings.put(key, value);
    services.forEach(service -> service.apply(name -> Optional.ofNullable(settings.get(name))));
  }

  private Registration publish(GattService service) {
    published.add(service);
    return () -> published.remove(service);
  }

  private List<String> database() {
    return published.stream()
        .flatMap(service -> service.characteristics().stream().map(each -> row(service, each)))
        .toList();
  }

  private static String row(GattService service, Characteristic each) {
    byte[] value = each.value().reader().orElseThrow().handler().read(new Address(1)).join();
    return "%x %x %s"
        .formatted(
            Uuids.shortForm(service.uuid()).orElseThrow(),
            Uuids.shortForm(each.value().uuid()).orElseThrow(),
            HexFormat.of().formatHex(value));
  }
}
