package bt.api.manage;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * A bundle at one moment.
 *
 * @param state an OSGi state such as {@code ACTIVE}, or {@code SET_ASIDE}
 * @param origin {@code built-in} or {@code installed}
 * @param remarks as far as they apply: the versions {@code previous} and {@code next}, and for one
 *     that was set aside {@code reason} and {@code file}
 */
public record BundleStatus(
    String name, String version, String state, String origin, Map<String, String> remarks) {
  public BundleStatus {
    remarks = Collections.unmodifiableMap(new LinkedHashMap<>(remarks));
  }

  /** As {@code bt bundles --json} gives it. */
  public Map<String, Object> toMap() {
    Map<String, Object> map = new LinkedHashMap<>();
    map.put("name", name);
    map.put("version", version);
    map.put("state", state);
    map.put("origin", origin);
    map.putAll(remarks);
    return map;
  }
}
