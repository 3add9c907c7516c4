package bt.deploy.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;

/**
 * A small text file of the owner's alone, with a format version, that is replaced in one step.
 *
 * @param withoutIt what the user has after moving a damaged one away
 */
public record RecordFile(Path path, String withoutIt) {
  private static final String FORMAT = "format 1";

  public Path folder() {
    return path.resolveSibling(".").normalize();
  }

  /** The lines after the format, which are none if there is no file. */
  public List<String> read() throws IOException {
    List<String> lines;
    try {
      lines = new String(Files.readAllBytes(path), UTF_8).lines().toList();
    } catch (NoSuchFileException e) {
      return List.of();
    }
    String format = lines.isEmpty() ? "" : lines.get(0);
    if (format.equals(FORMAT)) {
      return lines.subList(1, lines.size());
    }
    throw format.matches("format \\d+")
        ? new IOException(
            "%s has %s, and this Bluedock reads %s; use a newer Bluedock"
                .formatted(path, format, FORMAT))
        : damaged(-1);
  }

  public void write(List<String> lines) throws IOException {
    String text = String.join("\n", Stream.concat(Stream.of(FORMAT), lines.stream()).toList());
    publish(Files.write(draft(), (text + "\n").getBytes(UTF_8)), path);
  }

  /** The failure for an index into what {@link #read} gave. */
  public IOException damaged(int index) {
    return new IOException(
        "%s is damaged at line %d; mend it, or move it away to have %s"
            .formatted(path, index + 2, withoutIt));
  }

  /** Makes a folder, and those above it, for the owner alone. */
  public static Path makeFolder(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      Files.createDirectories(
          folder,
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
      // Or a power cut could take the folder, and with it a record that was reported as written.
      sync(folder.resolve(".."));
    }
    return folder;
  }

  Path draft() throws IOException {
    return Files.createTempFile(makeFolder(folder()), "draft", ".tmp");
  }

  void publish(Path draft, Path target) throws IOException {
    sync(draft);
    Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
    sync(folder());
  }

  private static void sync(Path file) throws IOException {
    try (FileChannel channel = FileChannel.open(file)) {
      channel.force(true);
    }
  }
}
