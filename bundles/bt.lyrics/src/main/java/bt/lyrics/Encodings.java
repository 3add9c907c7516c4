package bt.lyrics;

import bt.api.io.Text;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.HexFormat;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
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

  /** What other code pages look like in the Western one: runs of accents, and signs in words. */
  private static final Pattern NOT_WESTERN =
      Pattern.compile(
          "[\\xA1-\\xFF]{4}|\\p{L}[\\xA1-\\xA9\\xAC\\xAF-\\xB3\\xB5-\\xB9\\xBC-\\xBF]\\p{L}|[ÂÃ][\\xA0-\\xBF]|â€");

  /** With fewer bytes outside ASCII than this, the detector mistakes one alphabet for another. */
  private static final int ALPHABET_EVIDENCE = 100;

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
                            + " Shift_JIS or windows-1252)",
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
    String guess = Objects.requireNonNullElse(detector.getDetectedCharset(), WESTERN.name());
    String doubleByte = DOUBLE_BYTE.get(guess);
    if (doubleByte != null) {
      return named(doubleByte).flatMap(charset -> strictly(bytes, charset));
    }
    Optional<String> western =
        strictly(bytes, WESTERN).filter(text -> !NOT_WESTERN.matcher(text).find());
    if (western.isPresent() || guess.equalsIgnoreCase(WESTERN.name())) {
      return western;
    }
    // Words of odd length keep an alphabet's text from passing as double-byte text.
    boolean alphabet =
        IntStream.range(0, bytes.length).filter(i -> bytes[i] < 0).count() >= ALPHABET_EVIDENCE
            && named("GB18030").flatMap(charset -> strictly(bytes, charset)).isEmpty();
    return alphabet ? named(guess).flatMap(charset -> strictly(bytes, charset)) : Optional.empty();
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
