package bt.profile.gatt.server;

import bt.profile.gatt.att.AttError;
import bt.profile.gatt.att.Range;
import java.util.Collection;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.UnaryOperator;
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
  Collection<LocalAttribute> in(Range range) {
    if (!range.isValid()) {
      throw new Refusal(AttError.INVALID_HANDLE, range.first());
    }
    return attributes.subMap(range.first(), true, range.last(), true).values();
  }

  /** Looks no further than the caller goes. The database may change between two attributes. */
  Iterable<LocalAttribute> in(Range range, UUID type) {
    LocalAttribute first = first(in(range), type);
    UnaryOperator<LocalAttribute> next =
        last -> first(attributes.subMap(last.handle(), false, range.last(), true).values(), type);
    return () -> Stream.iterate(first, Objects::nonNull, next).iterator();
  }

  /** As it is sent: the least significant byte first. */
  byte[] hash() {
    if (hash == null) {
      hash = DatabaseHash.of(attributes.values());
    }
    return hash;
  }

  private static @Nullable LocalAttribute first(Collection<LocalAttribute> some, UUID type) {
    // Not a stream, which would count the whole range first.
    for (LocalAttribute attribute : some) {
      if (attribute.type().equals(type)) {
        return attribute;
      }
    }
    return null;
  }
}
