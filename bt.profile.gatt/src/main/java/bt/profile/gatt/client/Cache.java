package bt.profile.gatt.client;

import bt.api.gatt.RemoteAttribute;
import bt.api.gatt.RemoteCharacteristic;
import bt.api.gatt.RemoteService;
import bt.profile.gatt.att.Types;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;

/** What is known of one version of a device's database, as plain data. */
final class Cache {
  final long generation;

  /** The Database Hash, or empty if the device has none. */
  final byte[] hash;

  /** By first handle. */
  final NavigableMap<Integer, RemoteService> services = new TreeMap<>();

  /** The UUIDs whose primary services are all here. */
  final Set<UUID> searched = new LinkedHashSet<>();

  /** Whether every service is here. */
  boolean complete;

  /** Whether the device, being bonded, owes us a Service Changed for any change since. */
  boolean followed;

  Cache(long generation, byte[] hash) {
    this.generation = generation;
    this.hash = hash;
  }

  static Cache empty(byte[] hash) {
    return new Cache(ThreadLocalRandom.current().nextLong(), hash);
  }

  void add(List<RemoteService> found) {
    found.forEach(service -> services.put(service.firstHandle(), service));
  }

  List<RemoteService> all() {
    return List.copyOf(services.values());
  }

  List<RemoteService> primary(UUID uuid) {
    return services.values().stream()
        .filter(service -> service.primary() && service.uuid().equals(uuid))
        .toList();
  }

  static Optional<RemoteCharacteristic> first(List<RemoteService> services, UUID uuid) {
    return services.stream()
        .flatMap(service -> service.characteristics().stream())
        .filter(characteristic -> characteristic.uuid().equals(uuid))
        .findFirst();
  }

  static Optional<RemoteAttribute> configurationOf(RemoteCharacteristic characteristic) {
    return characteristic.descriptors().stream()
        .filter(descriptor -> descriptor.uuid().equals(Types.CLIENT_CONFIGURATION))
        .findFirst();
  }
}
