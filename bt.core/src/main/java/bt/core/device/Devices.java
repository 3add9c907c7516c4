package bt.core.device;

import bt.api.Address;
import bt.api.adapter.Device;
import bt.core.runtime.Recent;
import bt.core.store.Document;
import bt.core.store.Store;
import bt.hci.packet.LeAddress;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/** The remote devices that one controller knows. Safe on any thread. */
public final class Devices {
  /** How many devices that are neither bonded nor connected are remembered. */
  static final int PASSING_LIMIT = 256;

  private final Store store;
  private final Document adapterValues;
  private final Consumer<Device> changed;

  /** The longest unused first. */
  private final Map<Address, RemoteDevice> devices = new LinkedHashMap<>();

  /** Private addresses under which devices were paired, with their identities. */
  private final Map<Address, Address> aliases = new Recent<>(PASSING_LIMIT);

  private final AtomicInteger bondChanges = new AtomicInteger();
  private int trimAt;

  /** Reads the store. Blocks. */
  public Devices(Store store, Consumer<Device> changed) throws IOException {
    this.store = store;
    this.changed = changed;
    this.adapterValues = store.loadAdapter();
    store.loadDevices(this::create).forEach(device -> devices.put(device.address(), device));
    trimAt = devices.size() + PASSING_LIMIT;
  }

  /** Whether these are the devices of that store. */
  public boolean areIn(Store other) {
    return store.folder().equals(other.folder());
  }

  public void retryWrites() {
    store.retryWrites();
  }

  /** The stored values of the adapter itself. */
  public Document adapterValues() {
    return adapterValues;
  }

  public synchronized Optional<RemoteDevice> find(Address address) {
    return Optional.ofNullable(devices.get(identityOf(address)));
  }

  public Optional<LinkKey> linkKeyOf(Address address) {
    return find(address).flatMap(RemoteDevice::linkKey);
  }

  /** The address under which the device is known now. */
  public synchronized Address identityOf(Address address) {
    return aliases.getOrDefault(address, address);
  }

  /** Moves what is known under a private address to the identity that pairing has revealed. */
  public RemoteDevice identify(Address former, LeAddress identity) {
    RemoteDevice device = get(identity.address());
    device.setLeAddressType(identity.random());
    takeAlias(former, device.address()).ifPresent(device::absorb);
    return device;
  }

  /** Changes whenever a bond is made, replaced or erased. */
  public int bondChanges() {
    return bondChanges.get();
  }

  /** The device, which is remembered from now on if it was not known. */
  public synchronized RemoteDevice get(Address given) {
    Address address = identityOf(given);
    RemoteDevice device = devices.remove(address);
    if (device == null) {
      trim();
      device = create(address, store.newDevice(address));
    }
    devices.put(address, device);
    return device;
  }

  public synchronized List<RemoteDevice> all() {
    return List.copyOf(devices.values());
  }

  private RemoteDevice create(Address address, Document document) {
    return new RemoteDevice(address, document, changed, bondChanges::incrementAndGet);
  }

  private synchronized Optional<RemoteDevice> takeAlias(Address former, Address identity) {
    // A bonded device's record is not for a peer to take away by claiming its address.
    RemoteDevice known = devices.get(former);
    if (former.equals(identity) || known == null || known.hasKeys()) {
      return Optional.empty();
    }
    aliases.put(former, identity);
    devices.remove(former);
    return Optional.of(known);
  }

  /** Drops many at a time, so that a crowd of new devices does not cost a sweep each. */
  private void trim() {
    if (devices.size() < trimAt) {
      return;
    }
    List<RemoteDevice> passing = devices.values().stream().filter(RemoteDevice::isPassing).toList();
    int staying = Math.min(passing.size(), PASSING_LIMIT * 3 / 4);
    passing
        .subList(0, passing.size() - staying)
        .forEach(device -> devices.remove(device.address()));
    trimAt = devices.size() - staying + PASSING_LIMIT;
  }
}
