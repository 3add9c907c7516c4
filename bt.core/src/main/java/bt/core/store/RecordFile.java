package bt.core.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.io.Text;
import java.io.IOException;
import java.io.StringReader;
import java.io.StringWriter;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.CharacterCodingException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.EnumSet;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The store's file format: Java properties in UTF-8, sorted, and closed by a line with the format's
 * version, so that a file that was cut short is known as damaged.
 */
final class RecordFile {
  static final int FORMAT = 1;
  private static final String FORMAT_KEY = "format";
  private static final int SIZE_LIMIT = 4 << 20;
  private static final boolean POSIX =
      FileSystems.getDefault().supportedFileAttributeViews().contains("posix");

  private RecordFile() {}

  /**
   * Reads a file.
   *
   * @throws IllegalArgumentException if it is damaged
   * @throws IOException if it cannot be read, or a later release wrote it
   */
  static Map<String, String> read(Path file) throws IOException {
    if (Files.size(file) > SIZE_LIMIT) {
      throw new IllegalArgumentException("it is larger than 4 MiB");
    }
    Properties properties = new Properties();
    try {
      properties.load(new StringReader(Text.fromFile(Files.readAllBytes(file))));
    } catch (CharacterCodingException e) {
      throw new IllegalArgumentException("it is not text", e);
    }
    String format = properties.getProperty(FORMAT_KEY, "").strip();
    if (!format.matches("[1-9][0-9]{0,8}")) {
      throw new IllegalArgumentException("its format line is missing");
    }
    if (Integer.parseInt(format) > FORMAT) {
      throw new IOException(
          "%s has format %s, from a later Bluedock; run that release or use another home"
              .formatted(file.getFileName(), format));
    }
    properties.remove(FORMAT_KEY);
    return properties.stringPropertyNames().stream()
        .collect(Collectors.toMap(key -> key, properties::getProperty));
  }

  /** Replaces the file. After a crash at any moment, it is the old one or the new one, whole. */
  static void write(Path file, Map<String, String> values) throws IOException {
    ByteBuffer bytes = ByteBuffer.wrap(encode(values));
    if (bytes.remaining() > SIZE_LIMIT) {
      throw new IOException("it would be larger than 4 MiB");
    }
    Path folder = folderOf(file);
    createFolder(folder);
    Path temporary = folder.resolve(file.getFileName() + ".new");
    Files.deleteIfExists(temporary);
    try (FileChannel out =
        FileChannel.open(
            temporary,
            EnumSet.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE),
            ownerOnly("rw-------"))) {
      while (bytes.hasRemaining()) {
        out.write(bytes);
      }
      out.force(true);
    }
    Files.move(temporary, file, StandardCopyOption.ATOMIC_MOVE);
    sync(folder);
  }

  static void delete(Path file) throws IOException {
    if (Files.deleteIfExists(file)) {
      sync(folderOf(file));
    }
  }

  private static byte[] encode(Map<String, String> values) throws IOException {
    Properties properties = new Properties();
    properties.putAll(values);
    StringWriter text = new StringWriter();
    properties.store(text, null);
    Stream<String> lines = text.toString().lines().filter(line -> !line.startsWith("#")).sorted();
    return Stream.concat(lines, Stream.of(FORMAT_KEY + "=" + FORMAT))
        .collect(Collectors.joining("\n", "", "\n"))
        .getBytes(UTF_8);
  }

  private static void createFolder(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      Path parent = folderOf(folder);
      createFolder(parent);
      Files.createDirectories(folder, ownerOnly("rwx------"));
      sync(parent);
    }
  }

  private static Path folderOf(Path path) {
    return Objects.requireNonNull(path.toAbsolutePath().getParent());
  }

  private static FileAttribute<?>[] ownerOnly(String permissions) {
    return POSIX
        ? new FileAttribute<?>[] {
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(permissions))
        }
        : new FileAttribute<?>[0];
  }

  /** A rename is durable only once its folder is. Windows cannot open a folder to say so. */
  private static void sync(Path folder) throws IOException {
    if (POSIX) {
      try (FileChannel entries = FileChannel.open(folder)) {
        entries.force(true);
      }
    }
  }
}
