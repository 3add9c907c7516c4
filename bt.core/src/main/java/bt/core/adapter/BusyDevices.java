package bt.core.adapter;

import bt.api.Address;
import bt.api.adapter.BondState;
import bt.api.adapter.ConnectionState;
import bt.api.adapter.Device;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * The devices that are pairing or have a profile, so that no change costs a look at all the others.
 */
final class BusyDevices {
  private final Map<Address, Map<String, ConnectionState>> connections = new HashMap<>();
  private final Set<Address> pairing = new HashSet<>();

  /** Returns whether anything that is kept here has changed. */
  boolean update(Device device) {
    Address address = device.address();
    Map<String, ConnectionState> now = device.connections();
    Map<String, ConnectionState> before =
        now.isEmpty() ? connections.remove(address) : connections.put(address, now);
    boolean pairingChanged =
        device.bondState() == BondState.BONDING ? pairing.add(address) : pairing.remove(address);
    return pairingChanged || !now.equals(before == null ? Map.of() : before);
  }

  boolean isAnyPairing() {
    return !pairing.isEmpty();
  }

  /** Each profile over all devices. */
  Map<String, ConnectionState> connections() {
    Map<String, ConnectionState> all = new TreeMap<>();
    connections
        .values()
        .forEach(
            device ->
                device.forEach(
                    (profile, state) ->
                        all.merge(
                            profile,
                            state,
                            (one, other) -> ConnectionState.ofAll(List.of(one, other)))));
    return Collections.unmodifiableMap(all);
  }
}
