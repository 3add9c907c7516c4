package bt.console.settings;

import bt.console.wire.Failures;
import java.io.IOException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;

/** The file bt.conf on disk. */
public final class ConfStore {
  static final int MAX_BYTES = 256 * 1024;

  private final Path path;

  public ConfStore(Path home) {
    path = home.resolve("bt.conf");
  }

  /** Reads the file. One that is absent is empty. */
  public ConfFile read() throws IOException {
    if (Files.notExists(path)) {
      return ConfFile.empty(path);
    }
    if (Files.readAttributes(path, BasicFileAttributes.class).size() > MAX_BYTES
        || !Files.isRegularFile(path)) {
      throw new IOException(
          path + " is not a text file of at most " + MAX_BYTES / 1024 + " KiB; move it away");
    }
    return ConfFile.decode(path, Files.readAllBytes(path));
  }

  /** Returns once the value is on disk. */
  public void set(String key, String value) throws IOException {
    change(file -> file.set(key, value));
  }

  /** Returns whether the key was there, once it is gone from the disk. */
  public boolean unset(String key) throws IOException {
    boolean present = read().unset(key);
    if (present) {
      change(file -> file.unset(key));
    }
    return present;
  }

  /** Without a stack each command is a process of its own, and one could undo another's change. */
  private void change(Consumer<ConfFile> edit) throws IOException {
    try (FileChannel lock = openLock()) {
      lock.lock();
      ConfFile file = read();
      edit.accept(file);
      byte[] bytes = file.encode();
      try {
        replace(Files.exists(path) ? path.toRealPath() : path, bytes);
      } catch (IOException e) {
        throw cannotWrite(e);
      }
    }
  }

  private FileChannel openLock() throws IOException {
    try {
      Path home = folderOf(path);
      if (!Files.isDirectory(home)) {
        Files.createDirectories(home, ownerOnly("rwx------"));
        sync(folderOf(home));
      }
      return FileChannel.open(
          home.resolve(".bt.conf.lock"),
          Set.of(StandardOpenOption.CREATE, StandardOpenOption.WRITE),
          ownerOnly("rw-------"));
    } catch (IOException e) {
      throw cannotWrite(e);
    }
  }

  /** In one step. The file is the owner's alone: it may hold a PIN. */
  private static void replace(Path target, byte[] bytes) throws IOException {
    Path draft = target.resolveSibling("." + target.getFileName() + ".new");
    Files.deleteIfExists(draft);
    try {
      Files.write(Files.createFile(draft, ownerOnly("rw-------")), bytes);
      sync(draft);
      Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
    sync(folderOf(target));
  }

  private IOException cannotWrite(IOException cause) {
    return cause instanceof ClosedByInterruptException
        ? cause
        : new IOException("cannot write " + path + ": " + Failures.describe(cause), cause);
  }

  private static Path folderOf(Path file) {
    return Objects.requireNonNull(file.toAbsolutePath().getParent());
  }

  private static FileAttribute<?> ownerOnly(String permissions) {
    return PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(permissions));
  }

  private static void sync(Path file) throws IOException {
    try (FileChannel channel = FileChannel.open(file)) {
      channel.force(true);
    }
  }
}
