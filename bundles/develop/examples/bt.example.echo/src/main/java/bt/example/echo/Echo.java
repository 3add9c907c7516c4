package bt.example.echo;

import bt.api.gatt.Access;
import bt.api.gatt.Characteristic;
import bt.api.gatt.GattService;
import java.util.List;
import java.util.UUID;
import org.osgi.service.component.annotations.Component;

/** Notifies every subscriber of whatever a device writes. */
@Component
public final class Echo implements GattService {
  private final Characteristic message =
      Characteristic.builder(UUID.fromString("b7d00002-5c1e-4f6a-9d38-7a41e2c90b56"))
          .writable(Access.OPEN, (device, value) -> this.message.send(value))
          .notifying(Access.OPEN)
          .build();

  @Override
  public UUID uuid() {
    return UUID.fromString("b7d00001-5c1e-4f6a-9d38-7a41e2c90b56");
  }

  @Override
  public List<Characteristic> characteristics() {
    return List.of(message);
  }
}
