package bt.api.file;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Comparator;
import java.util.Objects;
import java.util.stream.Stream;

/** Making and removing folders. */
public final class Folders {
  private static final boolean POSIX =
      FileSystems.getDefault().supportedFileAttributeViews().contains("posix");

  private Folders() {}

  /** Makes a folder and those above it, for the owner alone, so that they outlast a power cut. */
  public static Path create(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      Path parent = create(of(folder));
      Files.createDirectories(folder, permissions("rwx------"));
      sync(parent);
    }
    return folder;
  }

  /** Removes a folder with all that is in it, if it is there. Links are not followed. */
  public static void delete(Path folder) throws IOException {
    if (Files.exists(folder, LinkOption.NOFOLLOW_LINKS)) {
      try (Stream<Path> files = Files.walk(folder)) {
        for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
          Files.deleteIfExists(file);
        }
      }
    }
  }

  /** A rename is durable only once its folder is. Windows cannot open a folder to say so. */
  static void sync(Path folder) throws IOException {
    if (POSIX) {
      try (FileChannel entries = FileChannel.open(folder)) {
        entries.force(true);
      }
    }
  }

  static Path of(Path file) {
    return Objects.requireNonNull(file.toAbsolutePath().getParent());
  }

  static FileAttribute<?>[] permissions(String text) {
    return POSIX
        ? new FileAttribute<?>[] {
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(text))
        }
        : new FileAttribute<?>[0];
  }
}
