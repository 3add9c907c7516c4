package bt.console.command;

import bt.api.Uuids;
import java.util.OptionalInt;
import java.util.UUID;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** UUIDs as people read and type them. */
public final class UuidText implements ITypeConverter<UUID> {
  @Override
  public UUID convert(String text) {
    return Uuids.tryParse(text)
        .orElseThrow(
            () ->
                new TypeConversionException(
                    "'%s' is neither a UUID of 4, 8 or 32 hex digits nor a name like battery-level"
                        .formatted(text)));
  }

  /** The shortest spelling. */
  public static String brief(UUID uuid) {
    OptionalInt number = Uuids.shortForm(uuid);
    return number.isPresent() ? "%04x".formatted(number.getAsInt()) : uuid.toString();
  }

  /** The shortest spelling and, if it has one, the name. */
  public static String label(UUID uuid) {
    return brief(uuid) + Uuids.name(uuid).map(name -> " (" + name + ")").orElse("");
  }
}
