package bt.core.store;

import bt.api.BluetoothException;
import bt.api.file.FileErrors;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/** Writes one store's files, and remembers those that it could not write. */
final class Disk {
  private static final Logger LOG = System.getLogger(Disk.class.getName());

  /** What a file should hold now, or nothing if it should be gone. */
  interface Content {
    Optional<Map<String, String>> take();

    void written(Set<String> keys);
  }

  private final Executor thread;

  /** On the disk's thread alone. */
  private final Map<Path, Content> behind = new HashMap<>();

  Disk(Executor thread) {
    this.thread = thread;
  }

  /**
   * A write that succeeds shows that there is room again, so the files that are behind follow it
   * before it is reported: a bond is of no use without the identity that it was made under.
   */
  void write(Path file, Content content, CompletableFuture<Void> written) {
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
    for (Map.Entry<Path, Content> late : Map.copyOf(behind).entrySet()) {
      try {
        save(late.getKey(), late.getValue());
      } catch (IOException e) {
        LOG.log(Level.DEBUG, late.getKey() + " is still not written", e);
      }
    }
  }

  private void save(Path file, Content content) throws IOException {
    Optional<Map<String, String>> values = content.take();
    if (values.isPresent()) {
      RecordFile.write(file, values.get());
    } else {
      RecordFile.delete(file);
    }
    content.written(values.map(Map::keySet).orElse(Set.of()));
    behind.remove(file);
  }
}
