package bt.profile.gatt.server;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.gatt.Access;
import bt.api.gatt.Attribute.Guarded;
import bt.api.gatt.Characteristic;
import bt.api.gatt.GattService;
import bt.api.gatt.Property;
import bt.api.io.ByteWriter;
import bt.profile.gatt.att.Types;
import java.util.List;
import java.util.Set;
import java.util.UUID;

/** What a {@link GattService} said of itself, checked, and the attributes that follow from it. */
record Layout(UUID uuid, boolean primary, List<UUID> includes, List<Characteristic> members) {
  private static final byte[] WRITABLE_AUXILIARIES = {0x02, 0x00};
  private static final Set<UUID> STACKS_OWN =
      Set.of(
          Types.GAP_SERVICE,
          Types.GATT_SERVICE,
          Types.PRIMARY_SERVICE,
          Types.SECONDARY_SERVICE,
          Types.INCLUDE,
          Types.CHARACTERISTIC,
          Types.EXTENDED_PROPERTIES,
          Types.CLIENT_CONFIGURATION,
          Types.SERVICE_CHANGED,
          Types.CLIENT_FEATURES,
          Types.DATABASE_HASH);

  /** Throws if the service cannot be served. */
  static Layout of(GattService service) {
    Layout layout =
        new Layout(
            checked(service.uuid()),
            service.isPrimary(),
            List.copyOf(service.includes()),
            List.copyOf(service.characteristics()));
    for (Characteristic member : layout.members) {
      checked(member.value().uuid());
      member.descriptors().forEach(descriptor -> checked(descriptor.uuid()));
    }
    return layout;
  }

  static Entry characteristic(int handle, int size, int properties, UUID uuid) {
    byte[] value = ByteWriter.littleEndian().u8(properties).u16(handle + 1).uuid(uuid).toArray();
    return Entry.declaration(handle, Types.CHARACTERISTIC, handle + size - 1, value);
  }

  /** Anyone may read a client configuration (Core 5.4, Vol 3, Part G, 3.3.3.3). */
  static Entry configuration(int handle, Topic topic, int allowed, Access access) {
    return Entry.value(
        handle,
        Types.CLIENT_CONFIGURATION,
        new Guarded<>(Access.OPEN, session -> completedFuture(session.readConfiguration(topic))),
        new Guarded<>(
            access, (session, value) -> session.writeConfiguration(topic, allowed, value)));
  }

  /** The number of handles that it takes. */
  int size() {
    return 1 + includes.size() + members.stream().mapToInt(Layout::size).sum();
  }

  /** The members that notify or indicate. */
  List<Characteristic> senders() {
    return members.stream().filter(member -> configurable(member) != 0).toList();
  }

  /** Equal for two services exactly if discovery cannot tell them apart. */
  byte[] shape() {
    ByteWriter out = ByteWriter.littleEndian().uuid(uuid).u8(primary ? 1 : 0).u16(includes.size());
    includes.forEach(out::uuid);
    for (Characteristic member : members) {
      out.u8(properties(member)).uuid(member.value().uuid()).u16(member.descriptors().size());
      member.descriptors().forEach(descriptor -> out.uuid(descriptor.uuid()));
    }
    return out.toArray();
  }

  static int properties(Characteristic member) {
    return member.properties().stream().mapToInt(Property::bit).sum()
        | (isExtended(member) ? Property.EXTENDED_PROPERTIES.bit() : 0);
  }

  /** The bits that its client configuration takes, or 0 if it has none. */
  static int configurable(Characteristic member) {
    return (member.properties().contains(Property.NOTIFY) ? Types.NOTIFY : 0)
        | (member.properties().contains(Property.INDICATE) ? Types.INDICATE : 0);
  }

  static boolean isExtended(Characteristic member) {
    return member.descriptors().stream()
        .anyMatch(each -> each.uuid().equals(Types.USER_DESCRIPTION) && each.writer().isPresent());
  }

  static Entry extendedProperties(int handle) {
    return Entry.declaration(handle, Types.EXTENDED_PROPERTIES, handle, WRITABLE_AUXILIARIES);
  }

  static int size(Characteristic member) {
    return 2
        + (configurable(member) == 0 ? 0 : 1)
        + (isExtended(member) ? 1 : 0)
        + member.descriptors().size();
  }

  private static UUID checked(UUID uuid) {
    if (STACKS_OWN.contains(uuid)) {
      throw new IllegalArgumentException(
          "the stack itself serves " + Types.show(uuid) + ", so leave it out");
    }
    return uuid;
  }
}
