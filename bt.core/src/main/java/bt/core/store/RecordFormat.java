package bt.core.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.io.Text;
import java.io.IOException;
import java.io.StringReader;
import java.io.StringWriter;
import java.nio.charset.CharacterCodingException;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.CRC32;

/**
 * The store's file format: Java properties in UTF-8, sorted, and closed by a checksum and the
 * format's version, so that a file that was changed or cut short is known as damaged.
 */
final class RecordFormat {
  private static final int FORMAT = 1;
  private static final String FORMAT_KEY = "format";
  private static final String CHECKSUM_KEY = "checksum";

  /** UTF-8 has no spelling for half a pair, and the others would pass for a sign of UTF-16. */
  private static final Pattern ESCAPED = Pattern.compile("[\\p{Cs}\\x{0}\\x{FEFF}]");

  private RecordFormat() {}

  /**
   * A file without a checksum is taken as edited by hand.
   *
   * @throws IllegalArgumentException if it is damaged
   * @throws IOException if a later release wrote it
   */
  static Map<String, String> decode(byte[] bytes) throws IOException {
    Properties properties = new Properties();
    try {
      properties.load(new StringReader(Text.fromFile(bytes)));
    } catch (CharacterCodingException e) {
      throw new IllegalArgumentException("it is not text", e);
    }
    Map<String, String> values = new HashMap<>();
    properties.forEach((key, value) -> values.put(key.toString(), value.toString()));
    String format = Objects.requireNonNullElse(values.remove(FORMAT_KEY), "").strip();
    if (!format.matches("[1-9][0-9]{0,8}")) {
      throw new IllegalArgumentException("its format line is missing");
    }
    if (Integer.parseInt(format) > FORMAT) {
      throw new IOException(
          "it has format %s, from a later Bluedock; run that release or use another home"
              .formatted(format));
    }
    String checksum = values.remove(CHECKSUM_KEY);
    // A damaged line ending makes the checksum a part of the value before it.
    if (checksum == null
        ? values.values().stream().anyMatch(value -> value.contains(CHECKSUM_KEY + "="))
        : !checksum.strip().equals(checksumOf(values))) {
      throw new IllegalArgumentException(
          "its checksum is wrong; after an edit by hand, delete that line");
    }
    return values;
  }

  static byte[] encode(Map<String, String> values) throws IOException {
    Properties properties = new Properties();
    properties.putAll(values);
    StringWriter text = new StringWriter();
    properties.store(text, null);
    Stream<String> lines = text.toString().lines().filter(line -> !line.startsWith("#")).sorted();
    Stream<String> end =
        Stream.of(CHECKSUM_KEY + "=" + checksumOf(values), FORMAT_KEY + "=" + FORMAT);
    return ESCAPED
        .matcher(Stream.concat(lines, end).collect(Collectors.joining("\n", "", "\n")))
        .replaceAll(found -> "\\\\u" + HexFormat.of().toHexDigits(found.group().charAt(0)))
        .getBytes(UTF_8);
  }

  /** Over the values and not the bytes, so that another encoding or line ending is no damage. */
  private static String checksumOf(Map<String, String> values) {
    CRC32 crc = new CRC32();
    new TreeMap<>(values)
        .forEach((key, value) -> crc.update((key + "=" + value + "\n").getBytes(UTF_8)));
    return HexFormat.of().toHexDigits((int) crc.getValue());
  }
}
