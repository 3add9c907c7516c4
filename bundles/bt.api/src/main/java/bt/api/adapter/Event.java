package bt.api.adapter;

import bt.api.Address;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Something that happened, as {@code bt events} prints it.
 *
 * @param type a short name in lower case, such as {@code key-missing}
 * @param details strings, numbers, booleans and lists of them; a device's address is under {@code
 *     address}
 */
public record Event(String type, Map<String, Object> details) {
  public Event {
    details = Collections.unmodifiableMap(new LinkedHashMap<>(details));
  }

  /** An event without details. */
  public static Event of(String type) {
    return new Event(type, Map.of());
  }

  /** An event about a device. */
  public static Event of(String type, Address device) {
    return of(type).with("address", device.toString());
  }

  /** A copy with one more detail. */
  public Event with(String key, Object value) {
    Map<String, Object> more = new LinkedHashMap<>(details);
    more.put(key, value);
    return new Event(type, more);
  }
}
