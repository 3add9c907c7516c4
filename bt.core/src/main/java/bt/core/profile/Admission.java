package bt.core.profile;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.adapter.ConnectionPolicy;
import bt.api.adapter.Device;
import bt.core.device.Devices;
import bt.core.device.RemoteDevice;
import java.util.Collections;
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

  void note(ProfileOffer offer) {
    if (offer.audio()) {
      audioProfiles.add(offer.name());
    }
  }

  public boolean isConnectedForAudio(Device device) {
    return !Collections.disjoint(device.connectedProfiles(), audioProfiles);
  }

  boolean forbids(ProfileOffer offer, Address address) {
    return devices
        .find(address)
        .filter(device -> device.snapshot().policy(offer.name()) == ConnectionPolicy.FORBIDDEN)
        .isPresent();
  }

  Optional<BluetoothException> refusal(ProfileOffer offer, Address address) {
    if (forbids(offer, address)) {
      return Optional.of(
          new BluetoothException(
              Reason.REFUSED, "the device's connection policy forbids " + offer.name()));
    }
    if (!offer.audio() || devices.find(address).filter(this::hasAudio).isPresent()) {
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
