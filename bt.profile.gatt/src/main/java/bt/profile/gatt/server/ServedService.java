package bt.profile.gatt.server;

import static bt.profile.gatt.server.LocalAttribute.characteristic;
import static bt.profile.gatt.server.LocalAttribute.configuration;
import static bt.profile.gatt.server.LocalAttribute.declaration;

import bt.api.Uuids;
import bt.api.gatt.Characteristic;
import bt.api.gatt.Property;
import bt.api.io.ByteWriter;
import bt.profile.gatt.att.Range;
import bt.profile.gatt.att.Types;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;

/** An application's service at its handles. */
record ServedService(Layout layout, HandleMap.Reservation reservation) {
  private static final byte[] WRITABLE_AUXILIARIES = {0x02, 0x00};

  /** Makes the notifier of a characteristic whose value has this handle. */
  interface Notifiers {
    Notifier add(Characteristic member, CharacteristicKey key, int handle);
  }

  Range range() {
    return reservation.range();
  }

  /** All but its includes. */
  List<LocalAttribute> attributes(Handlers handlers, Notifiers notifiers) {
    List<LocalAttribute> all = new ArrayList<>();
    UUID kind = layout.primary() ? Types.PRIMARY_SERVICE : Types.SECONDARY_SERVICE;
    all.add(declaration(range().first(), kind, range().last(), Types.bytes(layout.uuid())));
    for (int index = 0; index < layout.members().size(); index++) {
      Characteristic member = layout.members().get(index);
      UUID type = member.value().uuid();
      all.add(characteristic(next(all), Layout.size(member), Layout.properties(member), type));
      int valueHandle = next(all);
      boolean takesCommands = member.properties().contains(Property.WRITE_WITHOUT_RESPONSE);
      all.add(handlers.serve(valueHandle, member.value(), takesCommands));
      if (Layout.configurable(member) != 0) {
        CharacteristicKey key = new CharacteristicKey(reservation.key(), index);
        Notifier notifier = notifiers.add(member, key, valueHandle);
        all.add(configuration(next(all), key, member.subscribeAccess(), notifier::configure));
      }
      if (Layout.isExtended(member)) {
        all.add(declaration(next(all), Types.EXTENDED_PROPERTIES, next(all), WRITABLE_AUXILIARIES));
      }
      member.descriptors().forEach(each -> all.add(handlers.serve(next(all), each, false)));
    }
    return all;
  }

  /** The handles that are kept for its includes, if it has any. */
  Range includeRange() {
    return new Range(range().first() + 1, range().first() + layout.includes().size());
  }

  /** Its includes, given who else is served. One that cannot be met leaves a gap. */
  List<LocalAttribute> includes(Map<UUID, List<ServedService>> all) {
    List<LocalAttribute> met = new ArrayList<>();
    for (int i = 0; i < layout.includes().size(); i++) {
      int handle = includeRange().first() + i;
      find(layout.includes().get(i), all)
          .filter(included -> !included.reaches(range(), all, new HashSet<>()))
          .ifPresent(included -> met.add(included.includedAt(handle)));
    }
    return met;
  }

  private int next(List<LocalAttribute> before) {
    return includeRange().last() + before.size();
  }

  /** Includes must not form a circle (Core 5.4, Vol 3, Part G, 3.2). */
  private boolean reaches(Range target, Map<UUID, List<ServedService>> all, Set<Range> seen) {
    return range().equals(target)
        || (seen.add(range())
            && layout.includes().stream()
                .flatMap(uuid -> find(uuid, all).stream())
                .anyMatch(included -> included.reaches(target, all, seen)));
  }

  private Optional<ServedService> find(UUID uuid, Map<UUID, List<ServedService>> all) {
    return all.getOrDefault(uuid, List.of()).stream()
        .filter(other -> !other.range().equals(range()))
        .min(Comparator.comparingInt(other -> other.range().first()));
  }

  private LocalAttribute includedAt(int handle) {
    ByteWriter value = ByteWriter.littleEndian().bytes(range().toBytes());
    Uuids.shortForm(layout.uuid()).ifPresent(value::u16);
    return declaration(handle, Types.INCLUDE, handle, value.toArray());
  }
}
