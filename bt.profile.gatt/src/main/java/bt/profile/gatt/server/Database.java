package bt.profile.gatt.server;

import bt.profile.gatt.att.AttError;
import bt.profile.gatt.att.Range;
import java.util.Collection;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The attributes. A change costs only as much as it changes. */
final class Database {
  private final NavigableMap<Integer, Entry> entries = new TreeMap<>();

  /** Worked out when it is first needed after a change. */
  private byte @Nullable [] hash;

  void add(Collection<Entry> added) {
    added.forEach(entry -> entries.put(entry.handle(), entry));
    hash = null;
  }

  void remove(Range range) {
    in(range).clear();
    hash = null;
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

  /** Looks no further than the caller goes. The database may change between two entries. */
  Iterable<Entry> in(Range range, UUID type) {
    return () ->
        Stream.iterate(
                first(range, type),
                Optional::isPresent,
                last ->
                    last.map(entry -> new Range(entry.handle() + 1, range.last()))
                        .filter(Range::isValid)
                        .flatMap(rest -> first(rest, type)))
            .map(Optional::orElseThrow)
            .iterator();
  }

  /** As it is sent: the least significant byte first. */
  byte[] hash() {
    if (hash == null) {
      hash = DatabaseHash.of(entries.values());
    }
    return hash;
  }

  private Optional<Entry> first(Range range, UUID type) {
    // Not a stream, which would count the whole range first.
    for (Entry entry : in(range)) {
      if (entry.type().equals(type)) {
        return Optional.of(entry);
      }
    }
    return Optional.empty();
  }
}
