package bt.lyrics;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.io.Text;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;

/** The lyrics of the last few songs. Files are read by the executor, never by the caller. */
final class LyricsCache {
  static final int CAPACITY = 8;

  /** The song that plays, and the next. */
  private static final int ALWAYS_KEPT = 2;

  /** Eight of the largest files would take half of the heap. */
  private static final int MAX_LINES = 20_000;

  private static final Logger LOG = System.getLogger(LyricsCache.class.getName());

  private final Executor reader;
  private final Runnable changed;

  /** The least recently used comes first. A file that is bad or being read has no lines. */
  private final Map<LrcFile, Lyrics> cache = new LinkedHashMap<>(CAPACITY, 0.75f, true);

  LyricsCache(Executor reader, Runnable changed) {
    this.reader = reader;
    this.changed = changed;
  }

  /** What is known of the file now. If that is nothing, it is read, once. */
  Lyrics get(LrcFile file) {
    synchronized (this) {
      Lyrics known = cache.get(file);
      if (known != null) {
        return known;
      }
      store(file, Lyrics.NONE);
    }
    load(file)
        .exceptionally(
            failure -> {
              LOG.log(Level.WARNING, Text.printable("no lyrics: " + failure.getMessage()));
              return null;
            });
    return Lyrics.NONE;
  }

  /** Reads the file afresh. */
  CompletableFuture<Void> load(LrcFile file) {
    CompletableFuture<Void> done = new CompletableFuture<>();
    try {
      reader.execute(() -> read(file, done));
    } catch (RejectedExecutionException e) {
      done.completeExceptionally(
          new BluetoothException(
              Reason.BUSY,
              "cannot read " + file.path() + ": the lyrics bundle is busy or stopping"));
    }
    return done;
  }

  private void read(LrcFile file, CompletableFuture<Void> done) {
    try {
      // Opening a pipe would hold up every other song's lyrics.
      if (Files.exists(file.path()) && !Files.isRegularFile(file.path())) {
        throw new IOException("cannot read " + file.path() + ": it is a folder or a pipe");
      }
      store(file, file.read());
      done.complete(null);
    } catch (IOException e) {
      store(file, Lyrics.NONE);
      done.completeExceptionally(
          new BluetoothException(Reason.INVALID, String.valueOf(e.getMessage()), e));
    }
    changed.run();
  }

  private synchronized int lines() {
    return cache.values().stream().mapToInt(lyrics -> lyrics.lines().size()).sum();
  }

  private synchronized void store(LrcFile file, Lyrics lyrics) {
    cache.put(file, lyrics);
    while (cache.size() > CAPACITY || (cache.size() > ALWAYS_KEPT && lines() > MAX_LINES)) {
      cache.remove(cache.keySet().iterator().next());
    }
  }
}
