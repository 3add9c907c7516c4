package bt.core.adapter.power;

import bt.api.Address;
import bt.api.adapter.AdapterState;
import bt.api.adapter.AdapterStatus;
import bt.api.adapter.BondState;
import bt.api.adapter.ConnectionState;
import bt.api.adapter.Device;
import bt.api.adapter.PowerRecord;
import bt.api.adapter.ProfileStatus;
import bt.api.adapter.ScanMode;
import bt.core.adapter.context.AdapterConfig;
import bt.core.adapter.context.AdapterContext;
import bt.core.adapter.controller.Stack;
import bt.core.device.LocalProperties;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;

/** Puts the adapter's status together, and announces its changes. On the stack thread. */
final class StatusKeeper {
  private record Snapshot(
      AdapterState state,
      Optional<Address> address,
      String name,
      int deviceClass,
      List<UUID> uuids,
      ScanMode scanMode,
      List<ProfileStatus> profiles,
      Optional<String> failure,
      Map<String, ConnectionState> connections)
      implements AdapterStatus {}

  private final AdapterContext context;
  private final PowerStates states;
  private final ManagerFile log;

  // Only devices that have a profile or are pairing, so that no change costs a look at the rest.
  private final Map<Address, Map<String, ConnectionState>> connections = new HashMap<>();
  private final Set<Address> pairing = new HashSet<>();

  private Optional<String> obstacle = Optional.empty();
  private Optional<Address> address = Optional.empty();
  private List<ProfileStatus> profiles = List.of();
  private volatile AdapterStatus status;

  StatusKeeper(AdapterContext context, PowerStates states, ManagerFile log) {
    this.context = context;
    this.states = states;
    this.log = log;
    this.status = snapshot(Optional.empty());
  }

  /** As it was last published. Safe on any thread. */
  AdapterStatus status() {
    return status;
  }

  void setObstacle(Optional<String> why) {
    obstacle = why;
  }

  void setAddress(Address own) {
    address = Optional.of(own);
  }

  /** Logs each profile that has just failed. */
  void setProfiles(List<ProfileStatus> now) {
    for (ProfileStatus profile : now) {
      if (profile.state() == ProfileStatus.State.FAILED && !profiles.contains(profile)) {
        log.add(PowerRecord.Kind.CRASH, "profile " + profile.name(), profile.reason().orElse(""));
      }
    }
    profiles = now;
  }

  /** Returns whether the device's connections or its pairing have changed. */
  boolean update(Device device) {
    Address peer = device.address();
    Map<String, ConnectionState> now = device.connections();
    Map<String, ConnectionState> before =
        now.isEmpty() ? connections.remove(peer) : connections.put(peer, now);
    boolean pairingChanged =
        device.bondState() == BondState.BONDING ? pairing.add(peer) : pairing.remove(peer);
    return pairingChanged || !now.equals(before == null ? Map.of() : before);
  }

  boolean isAnyPairing() {
    return !pairing.isEmpty();
  }

  void publish(Optional<Stack> stack) {
    AdapterStatus before = status;
    status = snapshot(stack);
    context.events.statusChanged(before, status);
  }

  private Snapshot snapshot(Optional<Stack> current) {
    AdapterConfig config = context.config();
    LocalProperties shown =
        current
            .filter(unused -> states.state().withoutLe() != AdapterState.OFF)
            .flatMap(stack -> stack.discoverability.written())
            .orElse(
                new LocalProperties(
                    config.core.name(), config.deviceClass, List.of(), ScanMode.NONE));
    return new Snapshot(
        states.state(),
        address,
        shown.name(),
        shown.deviceClass(),
        shown.uuids(),
        shown.scanMode(),
        profiles,
        obstacle.or(() -> states.failure().map(Throwable::getMessage)),
        connectionsByProfile());
  }

  private Map<String, ConnectionState> connectionsByProfile() {
    Map<String, ConnectionState> all = new TreeMap<>();
    for (Map<String, ConnectionState> device : connections.values()) {
      device.forEach(
          (profile, state) ->
              all.merge(
                  profile, state, (one, other) -> ConnectionState.ofAll(List.of(one, other))));
    }
    return Collections.unmodifiableMap(all);
  }
}
