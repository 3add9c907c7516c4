package bt.api.internal;

import bt.api.Alarm;
import bt.api.profile.Channel;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A family's kept state, with nothing in it from the family's bundle. It can be restored more than
 * once, as it is when an update is rolled back.
 */
public final class Snapshot {
  /** A channel as its host knows it, and who hears from it. */
  public record Held(Object channel, Channel.Handler handler) {}

  record Constant(String name) {}

  record Items(List<@Nullable Object> items) {}

  record Entries(Items keys, Items values) {}

  record Deadline(OptionalLong nanos) {}

  /** A record or a part. Like a channel, it has an identity. */
  static final class Fields {
    final Map<String, @Nullable Object> byName = new HashMap<>();
  }

  static final class OpenChannel {
    final Object channel;
    @Nullable Fields handler;

    OpenChannel(Object channel) {
      this.channel = channel;
    }
  }

  final Map<String, @Nullable Object> roots = new HashMap<>();

  /**
   * Reads the objects, on their thread.
   *
   * @throws IllegalArgumentException if something in them cannot be kept
   */
  public Snapshot(Map<String, Object> objects, Function<Channel, Held> channels) {
    objects.values().forEach(root -> KeptFields.check(root.getClass()));
    Reader reader = new Reader(channels);
    objects.forEach((key, root) -> roots.put(key, reader.read(root, root.getClass(), root)));
    reader.handlers.forEach((channel, handler) -> channel.handler = reader.parts.get(handler));
  }

  /** Whether a successor with these keys has any use for it. */
  public boolean hasAnyOf(Set<String> keys) {
    return keys.stream().anyMatch(roots::containsKey);
  }

  /** A copy of an array of primitives. */
  static Object copy(Object array) {
    int length = Array.getLength(array);
    Object copy = Array.newInstance(array.getClass().getComponentType(), length);
    System.arraycopy(array, 0, copy, 0, length);
    return copy;
  }

  static @Nullable Object get(Field field, Object owner) {
    try {
      return field.get(owner);
    } catch (IllegalAccessException e) {
      throw new IllegalArgumentException(e);
    }
  }

  private static final class Reader {
    final IdentityHashMap<Object, Fields> parts = new IdentityHashMap<>();
    final Map<OpenChannel, Channel.Handler> handlers = new HashMap<>();
    private final Map<Channel, OpenChannel> open = new HashMap<>();
    private final Function<Channel, Held> channels;

    Reader(Function<Channel, Held> channels) {
      this.channels = channels;
    }

    @Nullable Object read(@Nullable Object value, Type type, Object owner) {
      if (value == null) {
        return null;
      }
      Type element = KeptFields.element(type, 0);
      return switch (KeptFields.kindOf(type)) {
        case SHARED -> shared(value, owner);
        case ARRAY ->
            value instanceof Object[] items
                ? items(Arrays.asList(items), element, owner)
                : copy(value);
        case OPTIONAL -> read(((Optional<?>) value).orElse(null), element, owner);
        case COLLECTION -> items((Collection<?>) value, element, owner);
        case MAP ->
            new Entries(
                items(((Map<?, ?>) value).keySet(), element, owner),
                items(((Map<?, ?>) value).values(), KeptFields.element(type, 1), owner));
        case ENUM -> new Constant(((Enum<?>) value).name());
        case RECORD -> fields(value);
        case PART -> {
          // The successor could not tell which record or enum to make.
          if (value instanceof Record || value instanceof Enum) {
            throw undeclared(value);
          }
          yield fields(value);
        }
        case ALARM -> new Deadline(((Alarm) value).deadline());
        case CHANNEL -> open.computeIfAbsent((Channel) value, this::channel);
      };
    }

    private Items items(Collection<?> values, Type type, Object owner) {
      List<@Nullable Object> items = new ArrayList<>(values.size());
      values.forEach(value -> items.add(read(value, type, owner)));
      return new Items(items);
    }

    private Fields fields(Object part) {
      Fields known = parts.get(part);
      if (known != null) {
        return known;
      }
      Fields fields = new Fields();
      parts.put(part, fields);
      KeptFields.of(part.getClass())
          .forEach(
              (name, field) ->
                  fields.byName.put(name, read(get(field, part), field.getGenericType(), part)));
      return fields;
    }

    private OpenChannel channel(Channel channel) {
      Held held = channels.apply(channel);
      OpenChannel kept = new OpenChannel(held.channel());
      handlers.put(kept, held.handler());
      return kept;
    }

    /** An object of the profile's own would keep the old version's code running. */
    private static Object shared(Object value, Object owner) {
      ClassLoader loader = value.getClass().getClassLoader();
      if (loader != null
          && loader.equals(owner.getClass().getClassLoader())
          && !loader.equals(Snapshot.class.getClassLoader())) {
        throw undeclared(value);
      }
      return value;
    }

    private static IllegalArgumentException undeclared(Object value) {
      return new IllegalArgumentException(
          "a field that keeps a " + value.getClass().getName() + " must be declared as one");
    }
  }
}
