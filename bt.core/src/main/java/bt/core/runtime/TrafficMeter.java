package bt.core.runtime;

import bt.api.adapter.Activity;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/** Bytes sent and received, by profile. It belongs to the stack thread. */
public final class TrafficMeter {
  private static final class Count {
    long sent;
    long received;
  }

  private final Map<String, Count> counts = new HashMap<>();

  public void sent(String profile, int bytes) {
    counts.computeIfAbsent(profile, unused -> new Count()).sent += bytes;
  }

  public void received(String profile, int bytes) {
    counts.computeIfAbsent(profile, unused -> new Count()).received += bytes;
  }

  public Map<String, Activity.Traffic> snapshot() {
    Map<String, Activity.Traffic> traffic = new TreeMap<>();
    counts.forEach(
        (profile, count) -> traffic.put(profile, new Activity.Traffic(count.sent, count.received)));
    return Collections.unmodifiableMap(traffic);
  }
}
