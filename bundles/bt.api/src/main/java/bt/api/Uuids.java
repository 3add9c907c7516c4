package bt.api;

import java.util.OptionalInt;
import java.util.UUID;

/** Short forms of UUIDs (Core 5.4, Vol 3, Part B, 2.5.1). */
public final class Uuids {
  private static final long BASE_HIGH = 0x0000_0000_0000_1000L;
  private static final long BASE_LOW = 0x8000_0080_5F9B_34FBL;

  private Uuids() {}

  /** The UUID that a 16-bit or 32-bit assigned number stands for. */
  public static UUID of(int assignedNumber) {
    return new UUID((long) assignedNumber << 32 | BASE_HIGH, BASE_LOW);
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
