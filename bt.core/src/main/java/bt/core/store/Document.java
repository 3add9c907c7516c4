package bt.core.store;

import bt.api.BluetoothException;
import bt.core.runtime.FileErrors;
import bt.core.runtime.Futures;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Named values in memory and, once it is kept, in one file. Safe on any thread. */
public final class Document {
  private static final Logger LOG = System.getLogger(Document.class.getName());

  private final Path file;
  private final Executor disk;
  private final Map<String, String> values = new HashMap<>();
  private boolean kept;

  /** The write that has not begun, which all changes until then share. */
  private @Nullable CompletableFuture<Void> nextWrite;

  private CompletableFuture<Void> lastWrite = Futures.done();

  Document(Path file, Executor disk, Map<String, String> initial, boolean kept) {
    this.file = file;
    this.disk = disk;
    this.kept = kept;
    values.putAll(initial);
  }

  public synchronized Optional<String> get(String key) {
    return Optional.ofNullable(values.get(key));
  }

  public synchronized Map<String, String> values() {
    return Map.copyOf(values);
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
      disk.execute(() -> flush(written));
    }
    return lastWrite.copy();
  }

  private synchronized Optional<Map<String, String>> takeSnapshot() {
    nextWrite = null;
    return kept ? Optional.of(Map.copyOf(values)) : Optional.empty();
  }

  private void flush(CompletableFuture<Void> written) {
    Optional<Map<String, String>> snapshot = takeSnapshot();
    try {
      if (snapshot.isPresent()) {
        RecordFile.write(file, snapshot.get());
      } else {
        RecordFile.delete(file);
      }
      written.complete(null);
    } catch (IOException e) {
      String message = "cannot write " + file + ": " + FileErrors.cause(e);
      LOG.log(Level.ERROR, message);
      written.completeExceptionally(
          new BluetoothException(BluetoothException.Reason.FAILED, message, e));
    }
  }
}
