package bt.api;

import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * A device's 48-bit address.
 *
 * @param bits the address, with the octet that is printed first as the most significant
 */
public record Address(long bits) implements Comparable<Address> {
  private static final Pattern SPELLING =
      Pattern.compile("\\p{XDigit}{2}([:_-]?)\\p{XDigit}{2}(?:\\1\\p{XDigit}{2}){4}");

  public Address {
    if (bits >>> 48 != 0) {
      throw new IllegalArgumentException("an address has 48 bits");
    }
  }

  /** Reads six octets in either letter case, joined by colons, dashes, underscores or nothing. */
  public static Optional<Address> tryParse(String text) {
    String spelled = text.strip();
    return SPELLING.matcher(spelled).matches()
        ? Optional.of(new Address(Long.parseLong(spelled.replaceAll("[:_-]", ""), 16)))
        : Optional.empty();
  }

  /** Like {@link #tryParse}, but throws {@link IllegalArgumentException} for anything else. */
  public static Address parse(String text) {
    return tryParse(text)
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "'" + text + "' is not an address like 00:11:22:AA:BB:CC"));
  }

  @Override
  public int compareTo(Address other) {
    return Long.compare(bits, other.bits);
  }

  /** As in {@code 00:11:22:AA:BB:CC}, which {@link #parse} reads. */
  @Override
  public String toString() {
    byte[] octets = ByteBuffer.allocate(Long.BYTES).putLong(bits).array();
    return HexFormat.ofDelimiter(":").withUpperCase().formatHex(octets, 2, Long.BYTES);
  }
}
