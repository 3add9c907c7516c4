package bt.api.gatt;

import java.util.List;
import java.util.UUID;

/**
 * A service on another device.
 *
 * @param includes the first handles of the services that it includes
 */
public record RemoteService(
    UUID uuid,
    boolean primary,
    int firstHandle,
    int lastHandle,
    List<Integer> includes,
    List<RemoteCharacteristic> characteristics) {
  public RemoteService {
    includes = List.copyOf(includes);
    characteristics = List.copyOf(characteristics);
  }
}
