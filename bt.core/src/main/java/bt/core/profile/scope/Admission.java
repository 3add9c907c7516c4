package bt.core.profile.scope;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.adapter.ConnectionPolicy;
import bt.api.adapter.Device;
import bt.core.device.Devices;
import bt.core.device.RemoteDevice;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntSupplier;

/** Which profile may connect to which device. Safe on any thread. */
public final class Admission {
  private final Devices devices;
  private final IntSupplier audioLimit;

  /** Every audio profile that has run: the connections of one that is parked count too. */
  private final Set<String> audioProfiles = ConcurrentHashMap.newKeySet();

  public Admission(Devices devices, IntSupplier audioLimit) {
    this.devices = devices;
    this.audioLimit = audioLimit;
  }

  public void setAudio(String profile) {
    audioProfiles.add(profile);
  }

  public boolean isConnectedForAudio(Device device) {
    return !Collections.disjoint(device.connectedProfiles(), audioProfiles);
  }

  /** Whether policy, and not just a limit, keeps all these profiles from the device. */
  public boolean forbids(List<String> profiles, Address address) {
    return !profiles.isEmpty() && profiles.stream().allMatch(profile -> forbids(profile, address));
  }

  /** Why none of these profiles may connect to the device. */
  public Optional<BluetoothException> refusal(List<String> profiles, Address address) {
    List<BluetoothException> refusals =
        profiles.stream().flatMap(profile -> refusal(profile, address).stream()).toList();
    return refusals.size() == profiles.size() ? refusals.stream().findFirst() : Optional.empty();
  }

  private boolean forbids(String profile, Address address) {
    return devices
        .find(address)
        .filter(device -> device.snapshot().policy(profile) == ConnectionPolicy.FORBIDDEN)
        .isPresent();
  }

  private Optional<BluetoothException> refusal(String profile, Address address) {
    if (forbids(profile, address)) {
      return Optional.of(
          new BluetoothException(
              Reason.REFUSED, "the device's connection policy forbids " + profile));
    }
    if (!audioProfiles.contains(profile)
        || devices.find(address).filter(this::hasAudio).isPresent()) {
      return Optional.empty();
    }
    int limit = audioLimit.getAsInt();
    return devices.all().stream().filter(this::hasAudio).count() < limit
        ? Optional.empty()
        : Optional.of(
            new BluetoothException(
                Reason.BUSY,
                "the limit on audio devices is reached (audio.devices.max is " + limit + ")"));
  }

  private boolean hasAudio(RemoteDevice device) {
    return !Collections.disjoint(device.snapshot().connections().keySet(), audioProfiles);
  }
}
