package bt.api.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.regex.Pattern;

/** Text on its way to or from a peer, a file or a terminal. */
public final class Text {
  private static final Pattern UNPRINTABLE =
      Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp}\\x{202A}-\\x{202E}\\x{2066}-\\x{2069}]");

  private Text() {}

  /** UTF-8 of at most the given size, cut only between characters. */
  public static byte[] toUtf8(String text, int maxBytes) {
    byte[] bytes = text.getBytes(UTF_8);
    if (bytes.length <= maxBytes) {
      return bytes;
    }
    int end = maxBytes;
    while (end > 0 && isContinuation(bytes[end])) {
      end--;
    }
    return Arrays.copyOf(bytes, end);
  }

  /** Reads a peer's UTF-8 up to the first NUL, leaving out a last character that was cut in two. */
  public static String fromUtf8(byte[] bytes) {
    int end = 0;
    while (end < bytes.length && bytes[end] != 0) {
      end++;
    }
    int last = end - 1;
    while (last > 0 && isContinuation(bytes[last])) {
      last--;
    }
    // The leading ones of a character's first byte give its length.
    boolean cut = last >= 0 && Integer.numberOfLeadingZeros(~bytes[last] & 0xFF) - 24 > end - last;
    return new String(bytes, 0, cut ? last : end, UTF_8);
  }

  /** The text on one line, with whatever could steer a terminal or forge a log line spelled out. */
  public static String printable(String text) {
    return UNPRINTABLE
        .matcher(text)
        .replaceAll(found -> "\\\\u" + HexFormat.of().toHexDigits(found.group().charAt(0)));
  }

  /**
   * Reads a file's bytes by their byte-order mark, as UTF-16 if they look it, or else as UTF-8.
   *
   * @throws CharacterCodingException if they are none of these
   */
  public static String fromFile(byte[] bytes) throws CharacterCodingException {
    String text = charsetOf(bytes).newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    return !text.isEmpty() && text.charAt(0) == 0xFEFF ? text.substring(1) : text;
  }

  private static Charset charsetOf(byte[] bytes) {
    int mark = bytes.length < 2 ? -1 : ByteReader.bigEndian(bytes).u16();
    if (mark == 0xFFFE || (mark > 0 && bytes[1] == 0)) {
      boolean wide = bytes.length >= 4 && bytes[2] == 0 && bytes[3] == 0;
      return wide ? Charset.forName("UTF-32LE") : StandardCharsets.UTF_16LE;
    }
    if (mark == 0) {
      return Charset.forName("UTF-32BE");
    }
    return mark == 0xFEFF || (mark > 0 && bytes[0] == 0) ? StandardCharsets.UTF_16BE : UTF_8;
  }

  private static boolean isContinuation(byte value) {
    return (value & 0xC0) == 0x80;
  }
}
