package bt.profile.gatt.client;

import bt.api.Address;
import bt.api.gatt.Property;
import bt.api.gatt.RemoteAttribute;
import bt.api.gatt.RemoteCharacteristic;
import bt.api.gatt.RemoteService;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.api.state.Kept;
import bt.profile.gatt.att.Types;
import bt.profile.gatt.common.Stored;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * What is known of one version of a device's database, and how it is stored; the manual gives the
 * layout. A search is for the primary services of one UUID or, if empty, for every service.
 */
@Kept
final class Cache {
  private static final int VERSION = 1;
  private static final int COMPLETE = 0x01;
  private static final int FOLLOWED = 0x02;

  private long generation = ThreadLocalRandom.current().nextLong();

  /** The Database Hash, or empty if the device has none. */
  private byte[] hash = {};

  /** By first handle. */
  private final NavigableMap<Integer, RemoteService> services = new TreeMap<>();

  private final Set<UUID> searched = new LinkedHashSet<>();
  private boolean complete;

  /** Whether the device, being bonded, owes us a Service Changed for any change since. */
  private boolean followed;

  static Cache empty(byte[] hash) {
    Cache cache = new Cache();
    cache.hash = hash;
    return cache;
  }

  /** An empty one if it is damaged or of a later version: the device can be asked again. */
  static Cache read(byte[] stored, Address device) {
    try {
      ByteReader in = Stored.reader(stored, VERSION);
      Cache cache = new Cache();
      cache.generation = in.u64();
      int flags = in.u8();
      cache.complete = (flags & COMPLETE) != 0;
      cache.followed = (flags & FOLLOWED) != 0;
      cache.hash = in.bytes(in.u8());
      cache.searched.addAll(readList(in, () -> readUuid(in)));
      readList(in, () -> cache.readService(in, device)).forEach(cache::add);
      in.expectEnd();
      return cache;
    } catch (MalformedPacketException e) {
      return new Cache();
    }
  }

  byte[] toBytes() {
    ByteWriter out = ByteWriter.littleEndian().u8(VERSION).u64(generation);
    out.u8((complete ? COMPLETE : 0) | (followed ? FOLLOWED : 0)).u8(hash.length).bytes(hash);
    writeList(out, searched, Cache::writeUuid);
    writeList(out, services.values(), Cache::writeService);
    return out.toArray();
  }

  long generation() {
    return generation;
  }

  boolean hasHash(byte[] other) {
    return Arrays.equals(hash, other);
  }

  boolean isFollowed() {
    return followed;
  }

  void setFollowed(boolean followed) {
    this.followed = followed;
  }

  /** The searches that all of it comes from. */
  List<Optional<UUID>> searches() {
    return complete ? List.of(Optional.empty()) : searched.stream().map(Optional::of).toList();
  }

  boolean knows(Optional<UUID> search) {
    return complete || search.filter(searched::contains).isPresent();
  }

  List<RemoteService> get(Optional<UUID> search) {
    return services.values().stream()
        .filter(each -> search.isEmpty() || (each.primary() && each.uuid().equals(search.get())))
        .toList();
  }

  void put(Optional<UUID> search, List<RemoteService> found) {
    search.ifPresentOrElse(searched::add, services::clear);
    complete |= search.isEmpty();
    found.forEach(this::add);
  }

  /** Pairing may reveal another address of the device. */
  void readdress(Address device) {
    services.replaceAll((handle, service) -> readdressed(service, device));
  }

  /** The same service, with attributes that name this device. */
  RemoteService readdressed(RemoteService service, Address device) {
    ByteWriter out = ByteWriter.littleEndian();
    writeService(out, service);
    return readService(ByteReader.littleEndian(out.toArray()), device);
  }

  private void add(RemoteService service) {
    services.put(service.firstHandle(), service);
  }

  private static void writeService(ByteWriter out, RemoteService service) {
    writeUuid(out, service.uuid());
    out.u8(service.primary() ? 1 : 0).u16(service.firstHandle()).u16(service.lastHandle());
    writeList(out, service.includes(), ByteWriter::u16);
    writeList(out, service.characteristics(), Cache::writeCharacteristic);
  }

  private static void writeCharacteristic(ByteWriter out, RemoteCharacteristic characteristic) {
    writeAttribute(out, characteristic.value());
    out.u8(characteristic.properties().stream().mapToInt(Property::bit).sum());
    writeList(out, characteristic.descriptors(), Cache::writeAttribute);
  }

  private static void writeAttribute(ByteWriter out, RemoteAttribute attribute) {
    writeUuid(out, attribute.uuid());
    out.u16(attribute.handle());
  }

  private static void writeUuid(ByteWriter out, UUID uuid) {
    out.u8(Types.bytes(uuid).length).uuid(uuid);
  }

  private static <T> void writeList(
      ByteWriter out, Collection<T> items, BiConsumer<ByteWriter, T> write) {
    out.u16(items.size());
    items.forEach(item -> write.accept(out, item));
  }

  private RemoteService readService(ByteReader in, Address device) {
    Supplier<RemoteAttribute> attribute =
        () -> new RemoteAttribute(device, readUuid(in), in.u16(), generation);
    Supplier<RemoteCharacteristic> characteristic =
        () ->
            new RemoteCharacteristic(
                attribute.get(), Types.properties(in.u8()), readList(in, attribute));
    return new RemoteService(
        readUuid(in),
        in.u8() != 0,
        in.u16(),
        in.u16(),
        readList(in, in::u16),
        readList(in, characteristic));
  }

  private static UUID readUuid(ByteReader in) {
    return Types.readLast(in.slice(in.u8()));
  }

  private static <T> List<T> readList(ByteReader in, Supplier<T> read) {
    return Stream.generate(read).limit(in.u16()).toList();
  }
}
