package bt.lyrics;

import bt.api.io.Text;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.mozilla.universalchardet.UniversalDetector;

/** Turns a file's bytes into text, and refuses to guess where a guess could garble it. */
final class Encodings {
  private static final Charset WESTERN = Charset.forName("windows-1252");

  /** The detector names the standards; Windows saves these supersets of them. */
  private static final Map<String, String> DOUBLE_BYTE =
      Map.of(
          "GB18030", "GB18030",
          "BIG5", "x-windows-950",
          "SHIFT_JIS", "windows-31j",
          "EUC-KR", "x-windows-949",
          "EUC-JP", "EUC-JP");

  /** What other encodings look like when they are read as the Western one. */
  private static final Pattern NOT_WESTERN =
      Pattern.compile(
          String.join(
              "|",
              "[\\xA1-\\xFF]{4}", // Another script
              "\\xA1[\\xA1-\\xBE]", // Chinese punctuation
              "[ÂÃ][\\xA0-\\xBF]|â€", // Damaged UTF-8
              "\\p{L}[¡-©¬¯-³µ-¹¼-¿]\\p{L}", // Polish
              "[ðýþÐÝÞšž]|ì\\p{L}")); // Czech and Turkish

  private Encodings() {}

  /**
   * Decodes by the file's byte-order mark, else by the name, else, if that is empty, by detection.
   */
  static String decode(byte[] bytes, String name) throws IOException {
    if (name.isEmpty() || hasByteOrderMark(bytes)) {
      try {
        return Text.fromFile(bytes);
      } catch (CharacterCodingException e) {
        return detect(bytes)
            .orElseThrow(
                () ->
                    new IOException(
                        "it is not valid Unicode, and its encoding is not clear; save it as UTF-8,"
                            + " or name the encoding with --encoding (such as GB18030, Big5,"
                            + " Shift_JIS, windows-1251 or windows-1252)",
                        e));
      }
    }
    Charset charset = named(name).orElseThrow(() -> new IOException(unknown(name)));
    return strictly(bytes, charset)
        .orElseThrow(() -> new IOException("it is not in " + charset + "; try another --encoding"));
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

  private static Optional<String> detect(byte[] bytes) {
    if (hasByteOrderMark(bytes)) {
      return Optional.empty();
    }
    UniversalDetector detector = new UniversalDetector();
    detector.handleData(bytes);
    detector.dataEnd();
    String doubleByte = DOUBLE_BYTE.get(String.valueOf(detector.getDetectedCharset()));
    if (doubleByte != null) {
      return named(doubleByte).flatMap(charset -> strictly(bytes, charset));
    }
    // The detector often mistakes one single-byte code page for another, so it is not believed.
    return strictly(bytes, WESTERN).filter(text -> !NOT_WESTERN.matcher(text).find());
  }

  private static Optional<String> strictly(byte[] bytes, Charset charset) {
    try {
      return Optional.of(charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString());
    } catch (CharacterCodingException e) {
      return Optional.empty();
    }
  }

  private static boolean hasByteOrderMark(byte[] bytes) {
    String start = HexFormat.of().formatHex(bytes, 0, Math.min(bytes.length, 3));
    return Stream.of("efbbbf", "fffe", "feff").anyMatch(start::startsWith);
  }
}
