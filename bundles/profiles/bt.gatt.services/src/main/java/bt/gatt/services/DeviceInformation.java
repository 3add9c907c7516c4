package bt.gatt.services;

import bt.api.Registration;
import bt.api.Settings;
import bt.api.Uuids;
import bt.api.gatt.Access;
import bt.api.gatt.Attribute;
import bt.api.gatt.Characteristic;
import bt.api.gatt.GattService;
import bt.api.io.Text;
import java.util.EnumMap;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** The Device Information Service 1.1, with a characteristic for each text that is set. */
final class DeviceInformation implements SettingsService {
  private static final UUID SERVICE = Uuids.of(0x180A);

  @ObjectClassDefinition(id = "bt.settings.device", pid = "bt.settings.device")
  @interface Declared {
    @AttributeDefinition(description = "The maker's name in Device Information", required = false)
    String device_manufacturer();

    @AttributeDefinition(description = "The model number in Device Information", required = false)
    String device_model();

    @AttributeDefinition(description = "The serial number in Device Information", required = false)
    String device_serial();

    @AttributeDefinition(
        description = "The firmware revision in Device Information",
        required = false)
    String device_firmware();
  }

  private enum Field {
    MANUFACTURER("device.manufacturer", 0x2A29),
    MODEL("device.model", 0x2A24),
    SERIAL("device.serial", 0x2A25),
    FIRMWARE("device.firmware", 0x2A26);

    private final String key;
    private final UUID uuid;

    Field(String key, int number) {
      this.key = key;
      this.uuid = Uuids.of(number);
    }
  }

  private final Function<GattService, Registration> publisher;
  private Registration published = () -> {};
  private volatile Map<Field, String> texts = Map.of();

  DeviceInformation(Function<GattService, Registration> publisher) {
    this.publisher = publisher;
  }

  @Override
  public void apply(Settings settings) {
    Map<Field, String> next = new EnumMap<>(Field.class);
    for (Field field : Field.values()) {
      settings
          .get(field.key)
          .filter(text -> !text.isBlank())
          .ifPresent(text -> next.put(field, text));
    }
    // Only another set of characteristics is worth making every client discover again.
    if (next.keySet().equals(texts.keySet())) {
      texts = next;
      return;
    }
    close();
    texts = next;
    if (!next.isEmpty()) {
      Characteristic[] members =
          next.keySet().stream().map(this::characteristic).toArray(Characteristic[]::new);
      published = publisher.apply(GattService.of(SERVICE, members));
    }
  }

  @Override
  public void close() {
    published.close();
    published = () -> {};
    texts = Map.of();
  }

  private Characteristic characteristic(Field field) {
    return Characteristic.builder(field.uuid)
        .readable(
            Access.OPEN, () -> Text.toUtf8(texts.getOrDefault(field, ""), Attribute.VALUE_LIMIT))
        .build();
  }
}
