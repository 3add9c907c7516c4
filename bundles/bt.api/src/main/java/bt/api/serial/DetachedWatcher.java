package bt.api.serial;

import bt.api.Threads;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;

/** Calls an application's watcher off the profile's thread. Changes that wait become one call. */
final class DetachedWatcher implements Runnable {
  private static final Logger LOG = System.getLogger(SerialConnection.class.getName());
  private static final long PATIENCE_NANOS = 1_000_000_000;
  private static final Executor THREADS =
      Executors.newCachedThreadPool(Threads.named("bt-serial-watcher"));

  private final Runnable watcher;
  private boolean changed;
  private boolean calling;
  private boolean named;
  private long since;

  DetachedWatcher(Runnable watcher) {
    this.watcher = watcher;
  }

  @Override
  public synchronized void run() {
    changed = true;
    if (!calling) {
      calling = true;
      since = System.nanoTime();
      THREADS.execute(this::call);
    } else if (!named && System.nanoTime() - since > PATIENCE_NANOS) {
      named = true;
      LOG.log(Level.WARNING, "the watcher " + watcher.getClass().getName() + " blocks");
    }
  }

  private void call() {
    while (takeChange()) {
      try {
        watcher.run();
      } catch (RuntimeException | Error e) {
        LOG.log(Level.WARNING, "a watcher of a serial connection threw " + e);
      }
    }
  }

  private synchronized boolean takeChange() {
    since = System.nanoTime();
    calling = changed;
    changed = false;
    return calling;
  }
}
