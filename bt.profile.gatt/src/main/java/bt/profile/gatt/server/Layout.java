package bt.profile.gatt.server;

import bt.api.gatt.Characteristic;
import bt.api.gatt.GattService;
import bt.api.gatt.Property;
import bt.api.io.ByteWriter;
import bt.profile.gatt.att.Types;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;

/** What a {@link GattService} said of itself, and the handles that this takes. */
record Layout(
    GattService service,
    UUID uuid,
    boolean primary,
    List<UUID> includes,
    List<Characteristic> members) {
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

  /** Runs the application's code. */
  static Layout of(GattService service) {
    return new Layout(
        service,
        Objects.requireNonNull(service.uuid(), "no UUID"),
        service.isPrimary(),
        List.copyOf(service.includes()),
        List.copyOf(service.characteristics()));
  }

  /** Throws {@link IllegalArgumentException} if it cannot be served beside these senders. */
  void check(Set<Characteristic> served) {
    // A characteristic has one outbox, so it can send for one service only.
    List<Characteristic> own = senders();
    if (own.stream().anyMatch(served::contains) || Set.copyOf(own).size() < own.size()) {
      throw new IllegalArgumentException("one of its characteristics is served already");
    }
    check(uuid);
    for (Characteristic member : members) {
      check(member.value().uuid());
      member.descriptors().forEach(descriptor -> check(descriptor.uuid()));
    }
  }

  private static void check(UUID uuid) {
    if (STACKS_OWN.contains(Objects.requireNonNull(uuid, "an attribute has no UUID"))) {
      throw new IllegalArgumentException(
          "the stack itself serves " + Types.show(uuid) + ", so leave it out");
    }
  }

  /** The number of handles that it takes. */
  int size() {
    return 1 + includes.size() + members.stream().mapToInt(Layout::size).sum();
  }

  static int size(Characteristic member) {
    return 2
        + (configurable(member) == 0 ? 0 : 1)
        + (isExtended(member) ? 1 : 0)
        + member.descriptors().size();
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
}
