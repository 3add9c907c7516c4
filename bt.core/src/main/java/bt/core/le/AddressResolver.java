package bt.core.le;

import bt.api.le.ScanReport;
import bt.core.device.Devices;
import bt.core.device.LeBond;
import bt.core.device.RemoteDevice;
import bt.core.runtime.Recent;
import bt.hci.packet.LeAddress;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Tells which bonded device is behind a private address. */
final class AddressResolver {
  private static final int CACHE_LIMIT = 1024;

  private final Devices devices;
  private final Map<LeAddress, PrivateAddresses> identities = new HashMap<>();
  private final Map<LeAddress, LeAddress> resolved = new Recent<>(CACHE_LIMIT);

  /** Addresses that no key resolves. Finding that out takes an AES block for each bond. */
  private @Nullable AddressSet strangers;

  private int bondsRead = -1;

  AddressResolver(Devices devices) {
    this.devices = devices;
  }

  /** The identity behind the address, or the address itself. */
  LeAddress resolve(LeAddress onAir) {
    if (onAir.kind() != ScanReport.AddressType.RESOLVABLE) {
      return onAir;
    }
    if (bondsRead != devices.bondChanges()) {
      readBonds();
    }
    if (identities.isEmpty() || (strangers != null && strangers.contains(onAir.address()))) {
      return onAir;
    }
    LeAddress identity = resolved.computeIfAbsent(onAir, this::tryKeys);
    if (identity != null) {
      return identity;
    }
    strangers = strangers != null ? strangers : new AddressSet();
    strangers.add(onAir.address());
    return onAir;
  }

  private @Nullable LeAddress tryKeys(LeAddress onAir) {
    return identities.entrySet().stream()
        .filter(entry -> entry.getValue().resolves(onAir.address()))
        .map(Map.Entry::getKey)
        .findAny()
        .orElse(null);
  }

  private void readBonds() {
    bondsRead = devices.bondChanges();
    resolved.clear();
    strangers = null;
    identities.clear();
    for (RemoteDevice device : devices.all()) {
      device
          .leBond()
          .flatMap(LeBond::identityKey)
          .ifPresent(key -> identities.put(device.leAddress(), new PrivateAddresses(key)));
    }
  }
}
