package bt.core.device;

import bt.api.adapter.ConnectionPolicy;
import bt.api.adapter.Device;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** A device's connection policies, and their stored form: {@code *=ALLOWED,spp=FORBIDDEN}. */
public final class Policies {
  private Policies() {}

  /** Whether the device may connect no profile, and so gets no link. */
  public static boolean forbidAll(Device device) {
    return device.policies().containsKey(ConnectionPolicy.ALL_PROFILES)
        && device.policies().values().stream().allMatch(ConnectionPolicy.FORBIDDEN::equals);
  }

  /** Throws {@link IllegalArgumentException} if the text is damaged. */
  static Map<String, ConnectionPolicy> parse(String text) {
    Map<String, ConnectionPolicy> policies = new TreeMap<>();
    for (String entry : text.isEmpty() ? new String[0] : text.split(",", -1)) {
      String[] parts = entry.split("=", -1);
      if (parts.length != 2) {
        throw new IllegalArgumentException("'" + entry + "' is no policy");
      }
      policies.put(parts[0], ConnectionPolicy.valueOf(parts[1]));
    }
    return Collections.unmodifiableMap(policies);
  }

  /** The stored form of the policies, with one changed. */
  static String with(
      Map<String, ConnectionPolicy> policies, String profile, ConnectionPolicy policy) {
    Map<String, ConnectionPolicy> next =
        new TreeMap<>(profile.equals(ConnectionPolicy.ALL_PROFILES) ? Map.of() : policies);
    next.put(profile, policy);
    if (next.values().stream().allMatch(ConnectionPolicy.AUTO_CONNECT::equals)) {
      return "";
    }
    return next.entrySet().stream()
        .map(entry -> entry.getKey() + "=" + entry.getValue())
        .collect(Collectors.joining(","));
  }
}
