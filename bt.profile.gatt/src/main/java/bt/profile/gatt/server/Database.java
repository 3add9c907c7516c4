package bt.profile.gatt.server;

import bt.profile.gatt.att.AttError;
import bt.profile.gatt.att.Range;
import java.util.Collection;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The attributes. A change costs only as much as it changes. */
final class Database {
  private final NavigableMap<Integer, LocalAttribute> attributes = new TreeMap<>();

  /** Worked out when it is first needed after a change. */
  private byte @Nullable [] hash;

  void add(Collection<LocalAttribute> added) {
    added.forEach(attribute -> attributes.put(attribute.handle(), attribute));
    hash = null;
  }

  void remove(Range range) {
    in(range).clear();
    hash = null;
  }

  Optional<LocalAttribute> find(int handle) {
    return Optional.ofNullable(attributes.get(handle));
  }

  /** Throws a {@link Refusal} if there is none. */
  LocalAttribute at(int handle) {
    return find(handle).orElseThrow(() -> new Refusal(AttError.INVALID_HANDLE, handle));
  }

  /** Throws a {@link Refusal} if the range is not valid. */
  NavigableMap<Integer, LocalAttribute> in(Range range) {
    if (!range.isValid()) {
      throw new Refusal(AttError.INVALID_HANDLE, range.first());
    }
    return attributes.subMap(range.first(), true, range.last(), true);
  }

  /** Looks no further than the caller goes. The database may change between two attributes. */
  Iterable<LocalAttribute> in(Range range, UUID type) {
    NavigableMap<Integer, LocalAttribute> some = in(range);
    return () ->
        Stream.iterate(some.firstEntry(), Objects::nonNull, last -> some.higherEntry(last.getKey()))
            .map(Map.Entry::getValue)
            .filter(attribute -> attribute.type().equals(type))
            .iterator();
  }

  /** As it is sent: the least significant byte first. */
  byte[] hash() {
    if (hash == null) {
      hash = DatabaseHash.of(attributes.values());
    }
    return hash;
  }
}
