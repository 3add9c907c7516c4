package bt.core.runtime;

import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;

/** Named counts of what was dropped or refused. Safe on any thread. */
public final class Counters {
  private static final int NAME_LIMIT = 256;

  private final Map<String, Long> counts = new ConcurrentHashMap<>();

  public void add(String name) {
    counts.merge(
        counts.size() < NAME_LIMIT || counts.containsKey(name) ? name : "other", 1L, Long::sum);
  }

  public Map<String, Long> snapshot() {
    return new TreeMap<>(counts);
  }
}
