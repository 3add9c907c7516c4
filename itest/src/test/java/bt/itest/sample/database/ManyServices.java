package bt.itest.sample.database;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.Uuids;
import bt.api.gatt.Access;
import bt.api.gatt.Characteristic;
import bt.api.gatt.GattService;
import java.io.IOException;
import java.io.InputStream;
import java.util.UUID;
import java.util.stream.IntStream;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;

/** Publishes a service of five characteristics for each UUID in its jar's entry "services". */
@Component(immediate = true)
public final class ManyServices {
  @Activate
  public ManyServices(BundleContext context) throws IOException {
    try (InputStream uuids = context.getBundle().getEntry("services").openStream()) {
      new String(uuids.readAllBytes(), UTF_8)
          .lines()
          .map(uuid -> GattService.of(UUID.fromString(uuid), characteristics()))
          .forEach(service -> context.registerService(GattService.class, service, null));
    }
  }

  private static Characteristic[] characteristics() {
    return IntStream.rangeClosed(0xFFF1, 0xFFF5)
        .mapToObj(
            uuid ->
                Characteristic.builder(Uuids.of(uuid))
                    .readable(Access.OPEN, () -> new byte[1])
                    .notifying(Access.OPEN)
                    .build())
        .toArray(Characteristic[]::new);
  }
}
