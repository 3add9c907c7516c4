package bt.core.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.file.AtomicFile;
import bt.api.io.Text;
import java.io.IOException;
import java.io.StringReader;
import java.io.StringWriter;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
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
 * One file of the store: Java properties in UTF-8, sorted, and closed by a checksum and the
 * format's version, so that a file that was changed or cut short is known as damaged.
 */
final class RecordFile {
  private static final int FORMAT = 1;
  private static final int SIZE_LIMIT = 4 << 20;
  private static final String FORMAT_KEY = "format";
  private static final String CHECKSUM_KEY = "checksum";

  /** UTF-8 has no spelling for half a pair, and the others would pass for a sign of UTF-16. */
  private static final Pattern ESCAPED = Pattern.compile("[\\p{Cs}\\x{0}\\x{FEFF}]");

  private RecordFile() {}

  /**
   * Reads a file.
   *
   * @throws IllegalArgumentException if it is damaged
   * @throws IOException if it cannot be read, or a later release wrote it
   */
  static Map<String, String> read(Path file) throws IOException {
    BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
    if (!attributes.isRegularFile()) {
      throw new IllegalArgumentException("it is not a file");
    }
    if (attributes.size() > SIZE_LIMIT) {
      throw new IllegalArgumentException("it is larger than 4 MiB");
    }
    return decode(Files.readAllBytes(file));
  }

  static void write(Path file, Map<String, String> values) throws IOException {
    byte[] bytes = encode(values);
    if (bytes.length > SIZE_LIMIT) {
      throw new IOException("it would be larger than 4 MiB");
    }
    AtomicFile.write(file, bytes);
  }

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
