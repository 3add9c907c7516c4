package bt.console.settings;

import bt.api.file.AtomicFile;
import bt.api.file.FileErrors;
import bt.api.file.Folders;
import java.io.IOException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;
import java.util.function.Consumer;

/** The file bt.conf on disk. It is the owner's alone, as it may hold a PIN. */
public final class ConfStore {
  static final int MAX_BYTES = 256 * 1024;

  private final Path home;
  private final Path path;

  public ConfStore(Path home) {
    this.home = home;
    this.path = home.resolve("bt.conf");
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
        AtomicFile.write(Files.exists(path) ? path.toRealPath() : path, bytes);
      } catch (IOException e) {
        throw cannotWrite(e);
      }
    }
  }

  private FileChannel openLock() throws IOException {
    try {
      return FileChannel.open(
          Folders.create(home).resolve(".bt.conf.lock"),
          Set.of(StandardOpenOption.CREATE, StandardOpenOption.WRITE),
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
    } catch (IOException e) {
      throw cannotWrite(e);
    }
  }

  private IOException cannotWrite(IOException cause) {
    return cause instanceof ClosedByInterruptException
        ? cause
        : new IOException("cannot write " + path + ": " + FileErrors.describe(cause), cause);
  }
}
