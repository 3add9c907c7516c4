package bt.profile.gatt.server;

import bt.profile.gatt.att.AttError;
import bt.profile.gatt.att.Range;
import java.util.Collection;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;

/** The attributes at one moment. */
final class Database {
  private final NavigableMap<Integer, Entry> entries = new TreeMap<>();
  private final byte[] hash;

  Database(Collection<Entry> all) {
    all.forEach(entry -> entries.put(entry.handle(), entry));
    hash = DatabaseHash.of(entries.values());
  }

  Optional<Entry> find(int handle) {
    return Optional.ofNullable(entries.get(handle));
  }

  /** Throws a {@link Refusal} if there is none. */
  Entry at(int handle) {
    return find(handle).orElseThrow(() -> new Refusal(AttError.INVALID_HANDLE, handle));
  }

  /** Throws a {@link Refusal} if the range is not valid. */
  Collection<Entry> in(Range range) {
    if (!range.isValid()) {
      throw new Refusal(AttError.INVALID_HANDLE, range.first());
    }
    return entries.subMap(range.first(), true, range.last(), true).values();
  }

  List<Entry> in(Range range, UUID type) {
    return in(range).stream().filter(entry -> entry.type().equals(type)).toList();
  }

  /** As it is sent: the least significant byte first. */
  byte[] hash() {
    return hash;
  }
}
