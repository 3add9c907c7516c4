package bt.api.internal;

import bt.api.Alarm;
import bt.api.Registration;
import bt.api.Scheduler;
import bt.api.profile.Channel;
import bt.api.profile.ProfileContext;
import bt.api.profile.Storage;
import bt.api.state.Kept;
import java.lang.reflect.Field;
import java.lang.reflect.GenericArrayType;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.WildcardType;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Which fields of a class are {@link Kept}, and how each declared type is carried. */
public final class KeptFields {
  enum Kind {
    /** The successor gets the same object. */
    SHARED,
    ARRAY,
    OPTIONAL,
    COLLECTION,
    MAP,
    ENUM,
    RECORD,
    PART,
    ALARM,
    CHANNEL
  }

  private static final ClassValue<Map<String, Field>> FIELDS =
      new ClassValue<>() {
        @Override
        protected Map<String, Field> computeValue(Class<?> type) {
          return find(type);
        }
      };

  private KeptFields() {}

  /**
   * Reads the class of an object to be kept, and all that its kept fields declare, which is slow
   * the first time, and so is best done before peers wait. Safe on any thread.
   *
   * @throws IllegalArgumentException if the object or a field cannot be kept
   */
  public static void check(Class<?> type) {
    // Nothing else can be filled in place, by declared types.
    if (kindOf(type) != Kind.PART && type != Alarm.class && type != Object.class) {
      throw new IllegalArgumentException(
          "a " + type.getSimpleName() + " can be kept only in a field");
    }
    check(type, new HashSet<>());
  }

  /** By the names that they go by. */
  static Map<String, Field> of(Class<?> type) {
    return isShared(type) ? Map.of() : FIELDS.get(type);
  }

  static Kind kindOf(Type declared) {
    Class<?> type = raw(declared);
    if (type.isArray()) {
      return Kind.ARRAY;
    } else if (type == Optional.class) {
      return Kind.OPTIONAL;
    } else if (type == Alarm.class) {
      return Kind.ALARM;
    } else if (type == Channel.class) {
      return Kind.CHANNEL;
    } else if (!isShared(type) || type == Channel.Handler.class) {
      return type.isEnum() ? Kind.ENUM : type.isRecord() ? Kind.RECORD : Kind.PART;
    } else if (Collection.class.isAssignableFrom(type)) {
      return Kind.COLLECTION;
    } else if (Map.class.isAssignableFrom(type)) {
      return Kind.MAP;
    } else if (type.getTypeParameters().length > 0
        || Stream.of(Registration.class, ProfileContext.class, Scheduler.class, Storage.class)
            .anyMatch(borrowed -> borrowed.isAssignableFrom(type))) {
      throw new IllegalArgumentException("a " + type.getSimpleName() + " cannot be kept");
    }
    return Kind.SHARED;
  }

  /** A type variable counts as {@code Object}. */
  static Class<?> raw(Type type) {
    if (type instanceof ParameterizedType generic) {
      return raw(generic.getRawType());
    } else if (type instanceof WildcardType wildcard) {
      return raw(wildcard.getUpperBounds()[0]);
    } else if (type instanceof GenericArrayType array) {
      return raw(array.getGenericComponentType()).arrayType();
    }
    return type instanceof Class<?> plain ? plain : Object.class;
  }

  /** The type of a container's elements or, at 1, of a map's values. */
  static Type element(Type container, int index) {
    if (container instanceof ParameterizedType generic) {
      return generic.getActualTypeArguments()[index];
    }
    return raw(container).isArray() ? raw(container).getComponentType() : Object.class;
  }

  /** Whether both versions of a profile see the same class. */
  private static boolean isShared(Class<?> type) {
    return type.isPrimitive()
        || type.getName().startsWith("java.")
        || type.getName().startsWith("bt.api.");
  }

  private static void check(Type declared, Set<Type> seen) {
    if (!seen.add(declared)) {
      return;
    }
    switch (kindOf(declared)) {
      case ARRAY, OPTIONAL, COLLECTION -> check(element(declared, 0), seen);
      case MAP -> Stream.of(0, 1).forEach(index -> check(element(declared, index), seen));
      case RECORD, PART -> of(raw(declared)).values().forEach(field -> check(field, seen));
      default -> {}
    }
  }

  private static void check(Field field, Set<Type> seen) {
    try {
      check(field.getGenericType(), seen);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(field.getName() + ": " + e.getMessage(), e);
    }
  }

  private static Map<String, Field> find(Class<?> type) {
    Class<?> parent = type.getSuperclass();
    Map<String, Field> fields = new LinkedHashMap<>(parent == null ? Map.of() : of(parent));
    boolean all = type.isRecord() || type.isAnnotationPresent(Kept.class);
    for (Field field : type.getDeclaredFields()) {
      Kept kept = field.getAnnotation(Kept.class);
      boolean own = (field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) == 0;
      if (own && !field.isSynthetic() && (all || kept != null)) {
        String name = kept == null || kept.value().isEmpty() ? field.getName() : kept.value();
        field.setAccessible(true);
        if (fields.put(name, field) != null) {
          throw new IllegalArgumentException("two kept fields go by the name " + name);
        }
      }
    }
    return fields;
  }
}
