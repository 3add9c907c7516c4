package bt.api.internal;

import bt.api.Alarm;
import bt.api.internal.Snapshot.Constant;
import bt.api.internal.Snapshot.Deadline;
import bt.api.internal.Snapshot.Entries;
import bt.api.internal.Snapshot.Fields;
import bt.api.internal.Snapshot.Items;
import bt.api.internal.Snapshot.OpenChannel;
import bt.api.profile.Channel;
import bt.api.state.KeptMap;
import bt.api.state.Restorable;
import java.lang.invoke.MethodType;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Type;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Fills one successor's objects from a {@link Snapshot}, on the successor's thread. */
public final class Restoration {
  /** The state does not fit the successor's fields. */
  public static final class Mismatch extends RuntimeException {
    private static final long serialVersionUID = 1L;

    Mismatch(String message) {
      super(message);
    }
  }

  /** The JDK's containers that cannot change, which only their classes' names give away. */
  private static final Pattern UNCHANGEABLE =
      Pattern.compile("^java\\.util\\..*(Immutable|Unmodifiable|Empty|Singleton|Arrays)");

  private final Snapshot snapshot;
  private final Map<Fields, Object> parts = new HashMap<>();
  private final Map<OpenChannel, Channel> channels = new LinkedHashMap<>();
  private final List<Restorable> filled = new ArrayList<>();
  private Function<Object, Channel> adopt = Channel.class::cast;

  public Restoration(Snapshot snapshot) {
    this.snapshot = snapshot;
  }

  /**
   * Fills the object, if the snapshot has its key.
   *
   * @param adopt gives the successor a {@link Snapshot.Held#channel}
   */
  public void fill(String key, Object root, Function<Object, Channel> adopt) {
    this.adopt = adopt;
    if (snapshot.roots.containsKey(key)) {
      named(key, snapshot.roots.get(key), root.getClass(), root);
    }
  }

  /** After the last {@link #fill}: gives each adopted channel whose handler has a successor. */
  public void forEachHandler(BiConsumer<Channel, Channel.Handler> action) {
    channels.forEach(
        (kept, channel) -> {
          if (parts.get(kept.handler) instanceof Channel.Handler handler) {
            action.accept(channel, handler);
          }
        });
  }

  /** The last step, which runs the successor's code. */
  public void finish() {
    filled.forEach(Restorable::restored);
  }

  private @Nullable Object named(
      String name, @Nullable Object kept, Type type, @Nullable Object present) {
    try {
      return restore(kept, type, present);
    } catch (Mismatch e) {
      throw new Mismatch(name + ": " + e.getMessage());
    }
  }

  /** Gives the value for a place of this type, which is the present one if that can be filled. */
  private @Nullable Object restore(@Nullable Object kept, Type type, @Nullable Object present) {
    Class<?> raw = KeptFields.raw(type);
    KeptFields.Kind kind = KeptFields.kindOf(type);
    if (kind == KeptFields.Kind.OPTIONAL) {
      Object held = present == null ? null : ((Optional<?>) present).orElse(null);
      return Optional.ofNullable(restore(kept, KeptFields.element(type, 0), held));
    } else if (kept == null) {
      return raw.isPrimitive() ? empty(type) : null;
    } else if (kept instanceof Fields fields && parts.containsKey(fields)) {
      return as(raw, parts.get(fields));
    }
    return switch (kind) {
      case ARRAY -> kept instanceof Items items ? array(items, type) : Snapshot.copy(as(raw, kept));
      case COLLECTION -> collection(as(Items.class, kept), type, present);
      case MAP -> map(as(Entries.class, kept), type, present);
      case ENUM -> constant(as(Constant.class, kept).name(), raw);
      case RECORD -> record(as(Fields.class, kept), raw);
      case PART -> part(as(Fields.class, kept), raw, present);
      case ALARM -> alarm(as(Deadline.class, kept), present);
      case CHANNEL ->
          channels.computeIfAbsent(as(OpenChannel.class, kept), open -> adopt.apply(open.channel));
      default -> shared(kept, raw);
    };
  }

  private Object array(Items kept, Type type) {
    Class<?> element = KeptFields.raw(KeptFields.element(type, 0));
    Object array = Array.newInstance(element, kept.items().size());
    for (int i = 0; i < kept.items().size(); i++) {
      Array.set(array, i, restore(kept.items().get(i), element, null));
    }
    return array;
  }

  @SuppressWarnings("unchecked") // Elements are made for the declared type.
  private Object collection(Items kept, Type type, @Nullable Object present) {
    Collection<@Nullable Object> items = (Collection<@Nullable Object>) mutable(present, type);
    items.clear();
    kept.items().forEach(item -> items.add(restore(item, KeptFields.element(type, 0), null)));
    return items;
  }

  @SuppressWarnings("unchecked") // As for a collection.
  private Object map(Entries kept, Type type, @Nullable Object present) {
    Map<Object, @Nullable Object> map = (Map<Object, @Nullable Object>) mutable(present, type);
    Map<Object, @Nullable Object> before = new HashMap<>(map);
    map.clear();
    for (int i = 0; i < kept.keys().items().size(); i++) {
      Object key =
          Objects.requireNonNull(
              restore(kept.keys().items().get(i), KeptFields.element(type, 0), null));
      Object part = before.get(key);
      if (part == null && map instanceof KeptMap<Object, @Nullable Object> maker) {
        part = maker.obtain(key);
      }
      map.put(key, restore(kept.values().items().get(i), KeptFields.element(type, 1), part));
    }
    return map;
  }

  private Object record(Fields kept, Class<?> type) {
    List<@Nullable Object> values = new ArrayList<>();
    KeptFields.of(type)
        .forEach(
            (name, field) ->
                values.add(
                    kept.byName.containsKey(name)
                        ? named(name, kept.byName.get(name), field.getGenericType(), null)
                        : empty(field.getGenericType())));
    Object made = construct(type, KeptFields.of(type).values(), values);
    parts.put(kept, made);
    return made;
  }

  private Object part(Fields kept, Class<?> type, @Nullable Object present) {
    Object part = present != null ? present : construct(type, List.of(), List.of());
    parts.put(kept, part);
    KeptFields.of(part.getClass())
        .forEach(
            (name, field) -> {
              if (kept.byName.containsKey(name)) {
                Object now = Snapshot.get(field, part);
                set(field, part, named(name, kept.byName.get(name), field.getGenericType(), now));
              }
            });
    if (part instanceof Restorable restorable) {
      filled.add(restorable);
    }
    return part;
  }

  private static Object alarm(Deadline kept, @Nullable Object present) {
    if (!(present instanceof Alarm alarm)) {
      throw new Mismatch("an alarm must be made by its owner's constructor");
    }
    kept.nanos().ifPresentOrElse(alarm::setAt, alarm::cancel);
    return alarm;
  }

  private static Object constant(String name, Class<?> type) {
    return Arrays.stream(type.getEnumConstants())
        .filter(constant -> ((Enum<?>) constant).name().equals(name))
        .findAny()
        .orElseThrow(() -> new Mismatch("the constant " + name + " is unknown"));
  }

  private static Object shared(Object kept, Class<?> type) {
    Class<?> boxed = MethodType.methodType(type).wrap().returnType();
    return boxed == Long.class && kept instanceof Integer widened
        ? (Object) widened.longValue()
        : as(boxed, kept);
  }

  /** The present container if it can be changed, or else a new one. */
  private static Object mutable(@Nullable Object present, Type type) {
    return present != null && !UNCHANGEABLE.matcher(present.getClass().getName()).find()
        ? present
        : newContainer(KeptFields.raw(type));
  }

  private static Object newContainer(Class<?> type) {
    return Stream.of(
            new ArrayList<>(), new LinkedHashSet<>(), new ArrayDeque<>(), new LinkedHashMap<>())
        .filter(type::isInstance)
        .findFirst()
        .orElseThrow(
            () -> new Mismatch("a " + type.getSimpleName() + " must be made by its owner"));
  }

  private static @Nullable Object empty(Type type) {
    Class<?> raw = KeptFields.raw(type);
    return switch (KeptFields.kindOf(type)) {
      case OPTIONAL -> Optional.empty();
      case COLLECTION, MAP -> newContainer(raw);
      case ARRAY -> Array.newInstance(raw.getComponentType(), 0);
      default -> raw.isPrimitive() ? Array.get(Array.newInstance(raw, 1), 0) : null;
    };
  }

  private static Object construct(
      Class<?> type, Collection<Field> fields, List<@Nullable Object> values) {
    try {
      Constructor<?> constructor =
          type.getDeclaredConstructor(fields.stream().map(Field::getType).toArray(Class<?>[]::new));
      constructor.setAccessible(true);
      return constructor.newInstance(values.toArray());
    } catch (ReflectiveOperationException e) {
      throw new Mismatch(
          "cannot make a "
              + type.getSimpleName()
              + ": "
              + Objects.requireNonNullElse(e.getCause(), e));
    }
  }

  private static void set(Field field, Object owner, @Nullable Object value) {
    try {
      field.set(owner, value);
    } catch (IllegalAccessException e) {
      throw new Mismatch(field.getName() + " cannot be set");
    }
  }

  private static <T> T as(Class<T> type, Object kept) {
    if (!type.isInstance(kept)) {
      throw new Mismatch("its type has changed");
    }
    return type.cast(kept);
  }
}
