package bt.core.store;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.EnumSet;
import java.util.Map;
import java.util.Objects;

/** One file of the store on disk. */
final class RecordFile {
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
    BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
    if (!attributes.isRegularFile()) {
      throw new IllegalArgumentException("it is not a file");
    }
    if (attributes.size() > SIZE_LIMIT) {
      throw new IllegalArgumentException("it is larger than 4 MiB");
    }
    return RecordFormat.decode(Files.readAllBytes(file));
  }

  /** Replaces the file. After a crash at any moment, it is the old one or the new one, whole. */
  static void write(Path file, Map<String, String> values) throws IOException {
    ByteBuffer bytes = ByteBuffer.wrap(RecordFormat.encode(values));
    if (bytes.remaining() > SIZE_LIMIT) {
      throw new IOException("it would be larger than 4 MiB");
    }
    Path folder = folderOf(file);
    createFolder(folder);
    Path temporary = draftOf(file);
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
    } catch (IOException e) {
      Files.deleteIfExists(temporary);
      throw e;
    }
    Files.move(temporary, file, StandardCopyOption.ATOMIC_MOVE);
    sync(folder);
  }

  static void delete(Path file) throws IOException {
    // A draft that a crash has left holds the keys too.
    boolean hadDraft = Files.deleteIfExists(draftOf(file));
    if (Files.deleteIfExists(file) || hadDraft) {
      sync(folderOf(file));
    }
  }

  private static Path draftOf(Path file) {
    return file.resolveSibling(file.getFileName() + ".new");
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
