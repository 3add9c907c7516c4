package bt.core.adapter;

import bt.api.Address;
import bt.api.adapter.AdapterState;
import bt.api.adapter.AdapterStatus;
import bt.api.adapter.ConnectionState;
import bt.api.adapter.Device;
import bt.api.adapter.PowerRecord;
import bt.api.adapter.ProfileStatus;
import bt.api.adapter.ScanMode;
import bt.core.device.LocalProperties;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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

  private final Surroundings around;
  private final PowerStates states;
  private final ManagerFile log;
  private final BusyDevices busy = new BusyDevices();
  private Optional<String> obstacle = Optional.empty();
  private Optional<Address> address = Optional.empty();
  private List<ProfileStatus> profiles = List.of();
  private volatile AdapterStatus status;

  StatusKeeper(Surroundings around, PowerStates states, ManagerFile log) {
    this.around = around;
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
    return busy.update(device);
  }

  boolean isAnyPairing() {
    return busy.isAnyPairing();
  }

  void publish(Optional<Stack> stack) {
    AdapterStatus before = status;
    status = snapshot(stack);
    around.announcer().statusChanged(before, status);
  }

  private Snapshot snapshot(Optional<Stack> current) {
    AdapterConfig config = around.config().get();
    LocalProperties shown =
        current
            .filter(unused -> states.state().withoutLe() != AdapterState.OFF)
            .flatMap(stack -> stack.presence.written())
            .orElse(
                new LocalProperties(config.name(), config.deviceClass(), List.of(), ScanMode.NONE));
    return new Snapshot(
        states.state(),
        address,
        shown.name(),
        shown.deviceClass(),
        shown.uuids(),
        shown.scanMode(),
        profiles,
        obstacle.or(() -> states.failure().map(Throwable::getMessage)),
        busy.connections());
  }
}
