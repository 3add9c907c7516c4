package bt.api;

import java.util.HexFormat;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.UUID;

/** Short forms, spellings and names of UUIDs (Core 5.4, Vol 3, Part B, 2.5.1). */
public final class Uuids {
  private static final long BASE_HIGH = 0x0000_0000_0000_1000L;
  private static final long BASE_LOW = 0x8000_0080_5F9B_34FBL;

  private Uuids() {}

  /** The UUID that a 16-bit or 32-bit assigned number stands for. */
  public static UUID of(int assignedNumber) {
    return new UUID((long) assignedNumber << 32 | BASE_HIGH, BASE_LOW);
  }

  /**
   * Reads 4, 8 or 32 hex digits in either letter case, with or without {@code 0x}, dashes or
   * braces, or a {@link #name} in any letter case with dashes, underscores or nothing for spaces.
   */
  public static Optional<UUID> tryParse(String text) {
    String digits =
        text.strip()
            .toLowerCase(Locale.ROOT)
            .replaceFirst("^\\{(.*)}$", "$1")
            .replaceFirst("^(0x|urn:uuid:)", "");
    if (digits.matches("(\\p{XDigit}{4}){1,2}")) {
      return Optional.of(of(HexFormat.fromHexDigits(digits)));
    }
    String joined = digits.replace("-", "");
    if (joined.matches("\\p{XDigit}{32}")) {
      return Optional.of(
          new UUID(
              HexFormat.fromHexDigitsToLong(joined, 0, 16),
              HexFormat.fromHexDigitsToLong(joined, 16, 32)));
    }
    return UuidNames.numberOf(text).map(Uuids::of);
  }

  /** The name of a common service, characteristic or descriptor. Later releases may know more. */
  public static Optional<String> name(UUID uuid) {
    OptionalInt number = shortForm(uuid);
    return number.isPresent() ? UuidNames.nameOf(number.getAsInt()) : Optional.empty();
  }

  /** The 16-bit form, if the UUID has one. */
  public static OptionalInt shortForm(UUID uuid) {
    long high = uuid.getMostSignificantBits();
    return uuid.getLeastSignificantBits() == BASE_LOW
            && (high & 0xFFFF_0000_FFFF_FFFFL) == BASE_HIGH
        ? OptionalInt.of((int) (high >>> 32))
        : OptionalInt.empty();
  }
}
