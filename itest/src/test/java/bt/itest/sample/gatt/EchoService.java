package bt.itest.sample.gatt;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.Address;
import bt.api.Uuids;
import bt.api.gatt.Access;
import bt.api.gatt.Characteristic;
import bt.api.gatt.GattService;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.osgi.service.component.annotations.Component;

/** The service that the lab's and ble-host's peers have too: an open value and a protected one. */
@Component
public final class EchoService implements GattService {
  private final List<Characteristic> values =
      List.of(
          new Echo(0xFFF1, Access.OPEN).characteristic,
          new Echo(0xFFF2, Access.ENCRYPTED).characteristic);

  @Override
  public UUID uuid() {
    return Uuids.of(0xFFF0);
  }

  @Override
  public List<Characteristic> characteristics() {
    return values;
  }

  /** Keeps what is written, and notifies it. */
  private static final class Echo {
    private final Characteristic characteristic;
    private volatile byte[] value = "hello".getBytes(UTF_8);

    Echo(int uuid, Access access) {
      characteristic =
          Characteristic.builder(Uuids.of(uuid))
              .readable(access, () -> value)
              .writable(access, this::write)
              .notifying(access)
              .build();
    }

    private CompletableFuture<Void> write(Address device, byte[] written) {
      value = written;
      return characteristic.send(written);
    }
  }
}
