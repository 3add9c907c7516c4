package bt.gatt.services;

import bt.api.Registration;
import bt.api.Settings;
import bt.api.Uuids;
import bt.api.gatt.Access;
import bt.api.gatt.Characteristic;
import bt.api.gatt.GattService;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** The Battery Service 1.0, for as long as there is a level. */
final class Battery implements SettingsService {
  private static final UUID SERVICE = Uuids.of(0x180F);
  private static final UUID BATTERY_LEVEL = Uuids.of(0x2A19);

  @ObjectClassDefinition(id = "bt.settings.battery", pid = "bt.settings.battery")
  @interface Declared {
    @AttributeDefinition(
        description = "The charge that the Battery service reports, from 0 to 100 percent",
        min = "0",
        max = "100",
        required = false)
    int battery_level();
  }

  private final Function<GattService, Registration> publisher;
  private final Characteristic characteristic =
      Characteristic.builder(BATTERY_LEVEL)
          .readable(Access.OPEN, this::value)
          .notifying(Access.OPEN)
          .build();
  private @Nullable Registration published;
  private volatile int level;

  Battery(Function<GattService, Registration> publisher) {
    this.publisher = publisher;
  }

  @Override
  public void apply(Settings settings) {
    int next = settings.getInt("battery.level", -1);
    if (next < 0 || next > 100) {
      close();
    } else if (published == null) {
      level = next;
      published = publisher.apply(GattService.of(SERVICE, characteristic));
    } else if (next != level) {
      level = next;
      characteristic.send(value());
    }
  }

  @Override
  public void close() {
    if (published != null) {
      published.close();
      published = null;
    }
  }

  private byte[] value() {
    return new byte[] {(byte) level};
  }
}
