package bt.console.command;

import bt.api.Address;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** An object for JSON, with its fields in order. Programs depend on their names. */
public final class Fields extends LinkedHashMap<String, @Nullable Object> {
  private static final long serialVersionUID = 1L;

  /** Sets a field. What is absent is null, and constants, addresses and times are text. */
  public Fields with(String name, Object value) {
    Object given = value instanceof Optional<?> optional ? optional.orElse(null) : value;
    if (given instanceof OptionalInt number) {
      given = number.isPresent() ? number.getAsInt() : null;
    }
    boolean isText = given instanceof Enum || given instanceof Address || given instanceof Instant;
    put(name, isText ? String.valueOf(given) : given);
    return this;
  }
}
