package bt.radio.air;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A controller's advertising sets. */
final class Advertiser {
  static final int MAX_SETS = 16;

  private final Controller self;
  private final Map<Integer, AdvertisingSet> sets = new TreeMap<>();

  Advertiser(Controller self) {
    this.self = self;
  }

  /** The set with this handle, made with the given parameters if there is none. */
  AdvertisingSet obtain(int handle, AdvertisingParameters initial) {
    Refusal.require(sets.size() < MAX_SETS || sets.containsKey(handle), Status.MEMORY_EXCEEDED);
    return sets.computeIfAbsent(handle, key -> new AdvertisingSet(self, key, initial));
  }

  AdvertisingSet named(int handle) {
    return Refusal.present(sets.get(handle), Status.UNKNOWN_ADVERTISING_SET);
  }

  void remove(AdvertisingSet set) {
    Refusal.allowed(!set.isEnabled());
    sets.remove(set.handle);
  }

  void clear() {
    Refusal.allowed(enabledSets().isEmpty());
    sets.clear();
  }

  List<AdvertisingSet> enabledSets() {
    return sets.values().stream().filter(AdvertisingSet::isEnabled).toList();
  }

  boolean usesAcceptList() {
    return enabledSets().stream().anyMatch(AdvertisingSet::usesAcceptList);
  }
}
