package bt.lyrics;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.io.Text;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Turns a file's bytes into text, and refuses to guess where a guess could garble it. */
final class Encodings {
  private static final Charset WESTERN = Charset.forName("windows-1252");
  private static final char UNDECODED = '\uFFFD';

  /** People name the standards; Windows saves these supersets of them. */
  private static final Map<String, String> SUPERSETS =
      Map.of(
          "GB2312", "GB18030",
          "GBK", "GB18030",
          "Big5", "x-MS950-HKSCS",
          "Shift_JIS", "windows-31j",
          "EUC-KR", "x-windows-949",
          "ISO-8859-1", WESTERN.name());

  /** What other encodings look like when they are read as the Western one. */
  private static final Pattern NOT_WESTERN =
      Pattern.compile(
          String.join(
              "|",
              "[\\xA1-\\xFF]{4}", // Another script
              "\\xA1[\\xA1-\\xBE]", // Chinese punctuation
              "[‚ƒ].[‚ƒ]", // Kana in Shift-JIS
              "[ÂÃ]\\P{ASCII}|â€", // Damaged UTF-8
              "\\p{L}[¡-©¬¯-³µ¶¸¹¼-¿]\\p{L}", // Polish
              "õ(?!e)", // Hungarian
              "[ðýþÐÝÞšž]|ì\\p{L}")); // Czech and Turkish

  /** The start of a time in UTF-16. Its place, even or odd, gives the byte order. */
  private static final Pattern WIDE_TIME = Pattern.compile("\\[\\x00\\d\\x00[\\d:]\\x00");

  private Encodings() {}

  /** Decodes by what the file marks, else by the name, else, if that is empty, by detection. */
  static String decode(byte[] bytes, String name) throws IOException {
    String raw = new String(bytes, ISO_8859_1);
    boolean markedUtf8 = raw.startsWith("\u00EF\u00BB\u00BF");
    if (markedUtf8 || raw.startsWith("\u00FF\u00FE") || raw.startsWith("\u00FE\u00FF")) {
      return asUnicode(bytes).orElseThrow(() -> damaged(bytes, markedUtf8 ? UTF_8 : UTF_16));
    }
    Matcher wide = WIDE_TIME.matcher(raw);
    if (wide.find()) {
      Charset order = wide.start() % 2 == 0 ? UTF_16LE : UTF_16BE;
      return strictly(bytes, order).orElseThrow(() -> damaged(bytes, order));
    }
    if (name.isEmpty()) {
      Optional<String> unicode = asUnicode(bytes);
      return unicode.isPresent() ? unicode.get() : detect(bytes);
    }
    Charset charset = named(name).orElseThrow(() -> new IOException(unknown(name)));
    return strictly(bytes, widened(charset))
        .or(() -> strictly(bytes, charset))
        .orElseThrow(
            () ->
                new IOException(
                    "line %d is not in %s; try another --encoding"
                        .formatted(firstBadLine(bytes, widened(charset)), charset)));
  }

  static Optional<Charset> named(String name) {
    try {
      return Optional.of(Charset.forName(name));
    } catch (IllegalArgumentException e) {
      return Optional.empty();
    }
  }

  static String unknown(String name) {
    return "--encoding knows no '" + name + "'; try a name like GB18030";
  }

  private static String detect(byte[] bytes) throws IOException {
    if (isMostlyUtf8(bytes)) {
      throw damaged(bytes, UTF_8);
    }
    // The library often mistakes one single-byte code page for another, so it is not asked.
    return DoubleByte.detect(bytes)
        .or(() -> strictly(bytes, WESTERN).filter(text -> !NOT_WESTERN.matcher(text).find()))
        .orElseThrow(
            () ->
                new IOException(
                    "it is not valid Unicode, and its encoding is not clear; save it as UTF-8,"
                        + " or name the encoding with --encoding (such as GB18030, Big5,"
                        + " Shift_JIS, windows-1251 or windows-1252)"));
  }

  private static boolean isMostlyUtf8(byte[] bytes) {
    String text = new String(bytes, UTF_8);
    long bad = text.chars().filter(character -> character == UNDECODED).count();
    return bad > 0
        && text.chars().filter(character -> character > Byte.MAX_VALUE).count() > 4 * bad;
  }

  static Charset widened(Charset charset) {
    return Optional.ofNullable(SUPERSETS.get(charset.name()))
        .flatMap(Encodings::named)
        .orElse(charset);
  }

  private static Optional<String> asUnicode(byte[] bytes) {
    try {
      return Optional.of(Text.fromFile(bytes));
    } catch (CharacterCodingException e) {
      return Optional.empty();
    }
  }

  static Optional<String> strictly(byte[] bytes, Charset charset) {
    try {
      return Optional.of(charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString());
    } catch (CharacterCodingException e) {
      return Optional.empty();
    }
  }

  private static IOException damaged(byte[] bytes, Charset charset) {
    return new IOException(
        "it is in %s, but line %d is cut short or in another encoding; mend that line"
            .formatted(charset, firstBadLine(bytes, charset)));
  }

  private static long firstBadLine(byte[] bytes, Charset charset) {
    String text = new String(bytes, charset);
    return 1
        + LrcParser.LINE_END.matcher(text).region(0, text.indexOf(UNDECODED) + 1).results().count();
  }
}
