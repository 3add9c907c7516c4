package bt.codec.sbc.command;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.UUID;

/** An output file in the making. Whatever has its name stays untouched until it is complete. */
final class Draft implements Closeable {
  private final Path target;
  private final Path path;

  private Draft(Path target, Path path) {
    this.target = target;
    this.path = path;
  }

  static Draft of(Path out, Path in) throws IOException {
    boolean exists = Files.exists(out);
    if (exists && Files.isSameFile(in, out)) {
      throw FileErrors.cannot("write", out, "it is the input too; give the output another name");
    }
    if (Files.isDirectory(out)) {
      throw FileErrors.cannot("write", out, "it is a folder; name a file in it");
    }
    if (exists && !Files.isWritable(out)) {
      throw FileErrors.cannot("write", out, "it is read-only; give the output another name");
    }
    if (exists && !Files.isRegularFile(out)) {
      // A pipe or a device has no contents to lose, and must not be replaced.
      return new Draft(out, out);
    }
    try {
      Path target = exists ? out.toRealPath() : out;
      Path beside = target.resolveSibling(".sbc-" + UUID.randomUUID() + ".part");
      return new Draft(target, Files.createFile(beside));
    } catch (IOException e) {
      throw FileErrors.cannot("write", out, e);
    }
  }

  /** Where to write. */
  Path path() {
    return path;
  }

  /** Gives the file its name, and the permissions of the one that it replaces. */
  void commit() throws IOException {
    if (path.equals(target)) {
      return;
    }
    try {
      PosixFileAttributeView old = Files.getFileAttributeView(target, PosixFileAttributeView.class);
      if (old != null && Files.exists(target)) {
        Files.setPosixFilePermissions(path, old.readAttributes().permissions());
      }
      Files.move(path, target, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw FileErrors.cannot("write", target, e);
    }
  }

  @Override
  public void close() throws IOException {
    if (!path.equals(target)) {
      Files.deleteIfExists(path);
    }
  }
}
