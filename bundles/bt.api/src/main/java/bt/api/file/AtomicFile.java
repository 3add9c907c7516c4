package bt.api.file;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.UUID;

/**
 * A file that is replaced in one step: after a crash at any moment it is the old one or the new
 * one, whole. Write the {@link #draft}, then {@link #commit}. Closing removes a draft that is left.
 */
public final class AtomicFile implements Closeable {
  private final Path target;
  private final Path draft;

  private AtomicFile(Path target, Path draft) {
    this.target = target;
    this.draft = draft;
  }

  /**
   * Begins a file that is for its owner alone, as are the folders that are made for it. It has one
   * writer at a time, whose draft is {@code NAME.new}.
   */
  public static AtomicFile ownerOnly(Path target) throws IOException {
    Folders.create(Folders.of(target));
    Path draft = draftOf(target);
    Files.deleteIfExists(draft);
    return new AtomicFile(target, Files.createFile(draft, Folders.permissions("rw-------")));
  }

  /** Begins a file among a user's own. It gets the permissions of the one that it replaces. */
  public static AtomicFile replacing(Path target) throws IOException {
    Path draft = Files.createFile(target.resolveSibling("." + UUID.randomUUID() + ".part"));
    PosixFileAttributeView old = Files.getFileAttributeView(target, PosixFileAttributeView.class);
    if (old != null && Files.exists(target)) {
      Files.setPosixFilePermissions(draft, old.readAttributes().permissions());
    }
    return new AtomicFile(target, draft);
  }

  /** Writes a whole file that is {@link #ownerOnly for its owner alone}. */
  public static void write(Path target, byte[] content) throws IOException {
    try (AtomicFile file = ownerOnly(target)) {
      Files.write(file.draft, content);
      file.commit();
    }
  }

  /** Removes such a file for good, with a draft that a crash has left. */
  public static void delete(Path target) throws IOException {
    boolean hadDraft = Files.deleteIfExists(draftOf(target));
    if (Files.deleteIfExists(target) || hadDraft) {
      Folders.sync(Folders.of(target));
    }
  }

  /** Where to write. */
  public Path draft() {
    return draft;
  }

  /** Puts the draft on the disk, and in the file's place. */
  public void commit() throws IOException {
    commitAs(target);
  }

  /** The same under another name in its folder, such as a digest of what was written. */
  public void commitAs(Path file) throws IOException {
    try (FileChannel written = FileChannel.open(draft)) {
      written.force(true);
    }
    Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    Folders.sync(Folders.of(file));
  }

  @Override
  public void close() throws IOException {
    Files.deleteIfExists(draft);
  }

  private static Path draftOf(Path target) {
    return target.resolveSibling(target.getFileName() + ".new");
  }
}
