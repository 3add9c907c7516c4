package bt.console.command;

import java.io.ByteArrayOutputStream;
import java.util.HexFormat;
import picocli.CommandLine.TypeConversionException;

/** Bytes on the command line. */
public final class HexText {
  private HexText() {}

  /** Reads 01ff, 0x01FF, 01:ff, "1 ff", "0x01, 0xff" and the like, in the order written. */
  public static byte[] parse(String text) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    for (String group : text.split("[\\s:,-]+|\\\\x", -1)) {
      String digits = group.replaceFirst("^0[xX](?=.)", "");
      if (!digits.matches("\\p{XDigit}*") || (digits.length() > 1 && digits.length() % 2 != 0)) {
        throw new TypeConversionException(
            "'%s' is not hex; give two digits for each byte, as in 01ff".formatted(group));
      }
      bytes.writeBytes(HexFormat.of().parseHex(digits.length() == 1 ? "0" + digits : digits));
    }
    return bytes.toByteArray();
  }

  public static String of(byte[] bytes) {
    return HexFormat.of().formatHex(bytes);
  }
}
