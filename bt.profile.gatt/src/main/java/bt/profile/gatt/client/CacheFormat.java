package bt.profile.gatt.client;

import static bt.profile.gatt.work.Fields.readList;
import static bt.profile.gatt.work.Fields.writeList;

import bt.api.Address;
import bt.api.gatt.Property;
import bt.api.gatt.RemoteAttribute;
import bt.api.gatt.RemoteCharacteristic;
import bt.api.gatt.RemoteService;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.profile.gatt.att.Types;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;

/** How a {@link Cache} is stored. The manual gives the layout. */
final class CacheFormat {
  private static final int VERSION = 1;
  private static final int COMPLETE = 0x01;
  private static final int FOLLOWED = 0x02;

  private final ByteReader in;
  private final Address device;
  private final long generation;

  private CacheFormat(ByteReader in, Address device, long generation) {
    this.in = in;
    this.device = device;
    this.generation = generation;
  }

  static byte[] write(Cache cache) {
    ByteWriter out = ByteWriter.littleEndian().u8(VERSION).u64(cache.generation);
    out.u8((cache.complete ? COMPLETE : 0) | (cache.followed ? FOLLOWED : 0));
    out.u8(cache.hash.length).bytes(cache.hash);
    writeList(out, cache.searched, CacheFormat::writeUuid);
    writeList(out, cache.services.values(), CacheFormat::writeService);
    return out.toArray();
  }

  /** Empty if it is damaged or of a later version: the device can be asked again. */
  static Optional<Cache> read(byte[] stored, Address device) {
    try {
      ByteReader in = ByteReader.littleEndian(stored);
      return in.u8() == VERSION
          ? Optional.of(new CacheFormat(in, device, in.u64()).readCache())
          : Optional.empty();
    } catch (MalformedPacketException e) {
      return Optional.empty();
    }
  }

  /** The same services, with attributes that name this device. */
  static List<RemoteService> readdressed(
      List<RemoteService> services, Address device, long generation) {
    ByteWriter out = ByteWriter.littleEndian();
    writeList(out, services, CacheFormat::writeService);
    CacheFormat copy = new CacheFormat(ByteReader.littleEndian(out.toArray()), device, generation);
    return readList(copy.in, copy::readService);
  }

  static Set<Property> properties(int bits) {
    Set<Property> properties = EnumSet.allOf(Property.class);
    properties.removeIf(property -> (property.bit() & bits) == 0);
    return properties;
  }

  private static void writeService(ByteWriter out, RemoteService service) {
    writeUuid(out, service.uuid());
    out.u8(service.primary() ? 1 : 0).u16(service.firstHandle()).u16(service.lastHandle());
    writeList(out, service.includes(), ByteWriter::u16);
    writeList(out, service.characteristics(), CacheFormat::writeCharacteristic);
  }

  private static void writeCharacteristic(ByteWriter out, RemoteCharacteristic characteristic) {
    writeAttribute(out, characteristic.value());
    out.u8(characteristic.properties().stream().mapToInt(Property::bit).sum());
    writeList(out, characteristic.descriptors(), CacheFormat::writeAttribute);
  }

  private static void writeAttribute(ByteWriter out, RemoteAttribute attribute) {
    writeUuid(out, attribute.uuid());
    out.u16(attribute.handle());
  }

  private static void writeUuid(ByteWriter out, UUID uuid) {
    out.u8(Types.bytes(uuid).length).uuid(uuid);
  }

  private Cache readCache() {
    int flags = in.u8();
    Cache cache = new Cache(generation, in.bytes(in.u8()));
    cache.complete = (flags & COMPLETE) != 0;
    cache.followed = (flags & FOLLOWED) != 0;
    cache.searched.addAll(readList(in, this::readUuid));
    cache.add(readList(in, this::readService));
    in.expectEnd();
    return cache;
  }

  private RemoteService readService() {
    return new RemoteService(
        readUuid(),
        in.u8() != 0,
        in.u16(),
        in.u16(),
        readList(in, in::u16),
        readList(in, this::readCharacteristic));
  }

  private RemoteCharacteristic readCharacteristic() {
    return new RemoteCharacteristic(
        readAttribute(), properties(in.u8()), readList(in, this::readAttribute));
  }

  private RemoteAttribute readAttribute() {
    return new RemoteAttribute(device, readUuid(), in.u16(), generation);
  }

  private UUID readUuid() {
    return Types.readLast(in.slice(in.u8()));
  }
}
