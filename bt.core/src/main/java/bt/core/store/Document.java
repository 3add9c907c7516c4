package bt.core.store;

import bt.api.file.AtomicFile;
import bt.core.runtime.Futures;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Named values in memory and, once it is kept, in one file. Safe on any thread. */
public final class Document {

  private final Path file;
  private final Disk disk;
  private final Map<String, String> values = new HashMap<>();
  private boolean kept;
  private volatile Set<String> keysOnDisk;

  /** The write that has not begun, which all changes until then share. */
  private @Nullable CompletableFuture<Void> nextWrite;

  private CompletableFuture<Void> lastWrite = Futures.done();

  Document(Path file, Disk disk, Map<String, String> initial, boolean kept) {
    this.file = file;
    this.disk = disk;
    this.kept = kept;
    values.putAll(initial);
    keysOnDisk = Set.copyOf(initial.keySet());
  }

  public synchronized Optional<String> get(String key) {
    return Optional.ofNullable(values.get(key));
  }

  public synchronized Map<String, String> values() {
    return Map.copyOf(values);
  }

  /** Whether a restart would find a value under the key. */
  public boolean isOnDisk(String key) {
    return keysOnDisk.contains(key);
  }

  /** Throws {@link IllegalArgumentException} if the value is not hexadecimal. */
  public Optional<byte[]> getBytes(String key) {
    return get(key).map(HexFormat.of()::parseHex);
  }

  /** Completes, on any thread, when the value is on disk, or at once if this is not kept. */
  public CompletableFuture<Void> put(String key, String value) {
    return putAll(Map.of(key, value));
  }

  public CompletableFuture<Void> putBytes(String key, byte[] value) {
    return put(key, HexFormat.of().formatHex(value));
  }

  /** Values that must reach the disk together. */
  public synchronized CompletableFuture<Void> putAll(Map<String, String> changes) {
    boolean changed = !values.entrySet().containsAll(changes.entrySet());
    values.putAll(changes);
    return after(changed);
  }

  public synchronized CompletableFuture<Void> remove(String key) {
    return after(values.remove(key) != null);
  }

  /** Completes when all is on disk, trying again if the last write failed. */
  public synchronized CompletableFuture<Void> sync() {
    return after(false);
  }

  /** Writes the file now, and after every change. */
  public synchronized CompletableFuture<Void> keep() {
    kept = true;
    return write();
  }

  /** Forgets every value and deletes the file. */
  public synchronized CompletableFuture<Void> erase() {
    values.clear();
    return unkeep();
  }

  /** Deletes the file, and goes on in memory. */
  public synchronized CompletableFuture<Void> unkeep() {
    kept = false;
    return write();
  }

  /** Brings the file up to date, or deletes it if this is not kept. On the disk's thread. */
  void save() throws IOException {
    Optional<Map<String, String>> latest = takeSnapshot();
    if (latest.isPresent()) {
      RecordFile.write(file, latest.get());
    } else {
      AtomicFile.delete(file);
    }
    keysOnDisk = latest.map(Map::keySet).orElse(Set.of());
  }

  private CompletableFuture<Void> after(boolean changed) {
    if (!kept) {
      return Futures.done();
    }
    return changed || lastWrite.isCompletedExceptionally() ? write() : lastWrite.copy();
  }

  private CompletableFuture<Void> write() {
    if (nextWrite == null) {
      CompletableFuture<Void> written = new CompletableFuture<>();
      nextWrite = written;
      lastWrite = written;
      disk.write(file, this, written);
    }
    return lastWrite.copy();
  }

  private synchronized Optional<Map<String, String>> takeSnapshot() {
    nextWrite = null;
    return kept ? Optional.of(Map.copyOf(values)) : Optional.empty();
  }
}
