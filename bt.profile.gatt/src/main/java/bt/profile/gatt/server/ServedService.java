package bt.profile.gatt.server;

import bt.api.Uuids;
import bt.api.gatt.Characteristic;
import bt.api.gatt.Property;
import bt.api.io.ByteWriter;
import bt.api.profile.ProfileContext;
import bt.profile.gatt.att.Range;
import bt.profile.gatt.att.Types;
import bt.profile.gatt.work.Lane;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.Executor;

/** An application's service while it is in the database. */
final class ServedService {
  final Layout layout;
  final HandleMap.Reservation reservation;
  final List<Feed> feeds = new ArrayList<>();

  /** All but its includes. */
  final List<Entry> entries = new ArrayList<>();

  ServedService(
      ProfileContext context, Executor workers, Layout layout, HandleMap.Reservation reservation) {
    this.layout = layout;
    this.reservation = reservation;
    String name = "the GATT service " + Types.show(layout.uuid());
    Lane lane = new Lane(workers, name);
    Handlers handlers = new Handlers(context, lane);
    UUID kind = layout.primary() ? Types.PRIMARY_SERVICE : Types.SECONDARY_SERVICE;
    entries.add(
        Entry.declaration(range().first(), kind, range().last(), Types.bytes(layout.uuid())));
    for (int index = 0; index < layout.members().size(); index++) {
      Characteristic member = layout.members().get(index);
      entries.add(
          Layout.characteristic(
              next(), Layout.size(member), Layout.properties(member), member.value().uuid()));
      int valueHandle = next();
      boolean takesCommands = member.properties().contains(Property.WRITE_WITHOUT_RESPONSE);
      entries.add(handlers.entry(valueHandle, member.value(), takesCommands));
      int configurable = Layout.configurable(member);
      if (configurable != 0) {
        Topic topic = new Topic(reservation.key(), index);
        entries.add(Layout.configuration(next(), topic, configurable, member.subscribeAccess()));
        feeds.add(new Feed(context, member, topic, valueHandle, lane, new Lane(workers, name)));
      }
      if (Layout.isExtended(member)) {
        entries.add(Layout.extendedProperties(next()));
      }
      member.descriptors().forEach(each -> entries.add(handlers.entry(next(), each, false)));
    }
  }

  Range range() {
    return reservation.range();
  }

  /** The handles that are kept for its includes, if it has any. */
  Range includeRange() {
    return new Range(range().first() + 1, range().first() + layout.includes().size());
  }

  /** Its includes, given who else is served. One that cannot be met leaves a gap. */
  List<Entry> includes(Map<UUID, List<ServedService>> all) {
    List<Entry> met = new ArrayList<>();
    for (int i = 0; i < layout.includes().size(); i++) {
      int handle = includeRange().first() + i;
      find(layout.includes().get(i), all)
          .filter(included -> !included.reaches(this, all, new HashSet<>()))
          .ifPresent(included -> met.add(included.includedAt(handle)));
    }
    return met;
  }

  private int next() {
    return range().first() + layout.includes().size() + entries.size();
  }

  /** Includes must not form a circle (Core 5.4, Vol 3, Part G, 3.2). */
  private boolean reaches(
      ServedService target, Map<UUID, List<ServedService>> all, Set<ServedService> seen) {
    return equals(target)
        || (seen.add(this)
            && layout.includes().stream()
                .flatMap(uuid -> find(uuid, all).stream())
                .anyMatch(included -> included.reaches(target, all, seen)));
  }

  private Optional<ServedService> find(UUID uuid, Map<UUID, List<ServedService>> all) {
    return all.getOrDefault(uuid, List.of()).stream()
        .filter(other -> !equals(other))
        .min(Comparator.comparingInt(other -> other.range().first()));
  }

  private Entry includedAt(int handle) {
    ByteWriter value = ByteWriter.littleEndian().bytes(range().toBytes());
    Uuids.shortForm(layout.uuid()).ifPresent(value::u16);
    return Entry.declaration(handle, Types.INCLUDE, handle, value.toArray());
  }
}
