package bt.core.runtime;

import bt.api.adapter.Activity;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/** Bytes sent and received, by profile. Safe on any thread. */
public final class TrafficMeter {
  /** One profile's. */
  public static final class Count {
    private final AtomicLong sent = new AtomicLong();
    private final AtomicLong received = new AtomicLong();

    public void sent(int bytes) {
      sent.addAndGet(bytes);
    }

    public void received(int bytes) {
      received.addAndGet(bytes);
    }
  }

  private final Map<String, Count> counts = new ConcurrentHashMap<>();

  public Count of(String profile) {
    return counts.computeIfAbsent(profile, unused -> new Count());
  }

  /** Of the profiles that have had any. */
  public Map<String, Activity.Traffic> snapshot() {
    Map<String, Activity.Traffic> traffic = new TreeMap<>();
    counts.forEach(
        (profile, count) ->
            traffic.put(profile, new Activity.Traffic(count.sent.get(), count.received.get())));
    traffic.values().removeIf(new Activity.Traffic(0, 0)::equals);
    return Collections.unmodifiableMap(traffic);
  }
}
