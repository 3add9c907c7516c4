package bt.core.store;

import bt.api.BluetoothException;
import bt.api.file.FileErrors;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/** Writes one store's files, and remembers those that it could not write. */
final class Disk {
  private static final Logger LOG = System.getLogger(Disk.class.getName());

  private final Executor thread;

  /** On the disk's thread alone. */
  private final Map<Path, Document> behind = new HashMap<>();

  Disk(Executor thread) {
    this.thread = thread;
  }

  /**
   * A write that succeeds shows that there is room again, so the files that are behind follow it
   * before it is reported: a bond is of no use without the identity that it was made under.
   */
  void write(Path file, Document content, CompletableFuture<Void> written) {
    thread.execute(
        () -> {
          try {
            save(file, content);
          } catch (IOException e) {
            String message = "cannot write " + file + ": " + FileErrors.cause(e);
            if (behind.put(file, content) == null) {
              LOG.log(Level.ERROR, message);
            }
            written.completeExceptionally(
                new BluetoothException(BluetoothException.Reason.FAILED, message, e));
            return;
          }
          catchUp();
          written.complete(null);
        });
  }

  void retry() {
    thread.execute(this::catchUp);
  }

  private void catchUp() {
    for (Map.Entry<Path, Document> late : Map.copyOf(behind).entrySet()) {
      try {
        save(late.getKey(), late.getValue());
      } catch (IOException e) {
        LOG.log(Level.DEBUG, late.getKey() + " is still not written", e);
      }
    }
  }

  private void save(Path file, Document content) throws IOException {
    content.save();
    behind.remove(file);
  }
}
