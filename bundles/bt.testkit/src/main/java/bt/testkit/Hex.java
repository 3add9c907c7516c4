package bt.testkit;

import java.util.HexFormat;

/** Packets as tests spell them. */
public final class Hex {
  private Hex() {}

  /** Reads hexadecimal digits; white space between them is free. */
  public static byte[] bytes(String digits) {
    return HexFormat.of().parseHex(digits.replaceAll("\\s", ""));
  }

  /** Lower-case digits without spaces. */
  public static String of(byte[] bytes) {
    return HexFormat.of().formatHex(bytes);
  }
}
