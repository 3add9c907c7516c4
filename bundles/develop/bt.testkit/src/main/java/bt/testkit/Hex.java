package bt.testkit;

import java.util.HexFormat;

/** Packets as tests spell them. */
public final class Hex {
  private Hex() {}

  /** Reads hexadecimal digits; white space between them is free. */
  public static byte[] bytes(String digits) {
    StringBuilder joined = new StringBuilder(digits.length());
    for (int i = 0; i < digits.length(); i++) {
      if (!Character.isWhitespace(digits.charAt(i))) {
        joined.append(digits.charAt(i));
      }
    }
    return HexFormat.of().parseHex(joined);
  }

  /** Lower-case digits without spaces. */
  public static String of(byte[] bytes) {
    return HexFormat.of().formatHex(bytes);
  }
}
