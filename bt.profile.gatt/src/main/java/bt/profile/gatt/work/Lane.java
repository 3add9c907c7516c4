package bt.profile.gatt.work;

import bt.api.io.Text;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Runs one application's code in order, off the profile's thread, so that whatever it throws and
 * however long it blocks, it harms only itself.
 */
public final class Lane {
  /** The most calls that {@link #offer} lets wait. */
  public static final int LIMIT = 4096;

  private static final Logger LOG = System.getLogger(Lane.class.getName());

  private final Executor workers;
  private final String owner;
  private final Queue<Runnable> calls = new ArrayDeque<>();
  private boolean draining;
  private boolean warned;

  public Lane(Executor workers, String owner) {
    this.workers = workers;
    this.owner = owner;
  }

  public synchronized boolean hasRoom() {
    return calls.size() < LIMIT;
  }

  /** Queues the call if there is room. */
  public boolean offer(Runnable call) {
    boolean room = hasRoom();
    if (room) {
      add(call);
    }
    return room;
  }

  /** For calls that have a bound of their own. */
  public void add(Runnable call) {
    gather(call);
    start();
  }

  /**
   * Like {@link #add}, but the call may wait for {@link #start}, so that many share one wake-up.
   */
  public synchronized void gather(Runnable call) {
    calls.add(call);
  }

  public void start() {
    synchronized (this) {
      if (draining || calls.isEmpty()) {
        return;
      }
      draining = true;
    }
    workers.execute(this::drain);
  }

  private synchronized @Nullable Runnable next() {
    draining = !calls.isEmpty();
    return calls.poll();
  }

  private void drain() {
    for (Runnable call = next(); call != null; call = next()) {
      try {
        call.run();
      } catch (RuntimeException | Error e) {
        // Once only, since a listener may throw at every value.
        LOG.log(
            warned ? Level.DEBUG : Level.WARNING, owner + " threw " + Text.printable(e.toString()));
        warned = true;
      }
    }
  }
}
