package bt.api.gatt;

import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;

/**
 * A characteristic on another device.
 *
 * @param value what to give {@link GattClient} to read or write it
 */
public record RemoteCharacteristic(
    RemoteAttribute value, Set<Property> properties, List<RemoteAttribute> descriptors) {
  public RemoteCharacteristic {
    properties = Collections.unmodifiableSet(new TreeSet<>(properties));
    descriptors = List.copyOf(descriptors);
  }

  public UUID uuid() {
    return value.uuid();
  }
}
