package bt.core.runtime;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayDeque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Calls other bundles' services off the stack thread. Each gets its calls in order, from a queue of
 * its own, so one that is slow or throws harms no other. Safe on any thread.
 */
public final class Callbacks {
  private static final Logger LOG = System.getLogger(Callbacks.class.getName());
  private static final int LISTENER_LIMIT = 1024;

  private static final class Backlog {
    final Queue<Runnable> calls = new ArrayDeque<>(2);
    boolean running;
    long since;
  }

  private final Executor workers;
  private final Counters counters;

  /** A service is here exactly while it has a call that waits or runs. */
  private final IdentityHashMap<Object, Backlog> backlogs = new IdentityHashMap<>();

  public Callbacks(Executor workers, Counters counters) {
    this.workers = workers;
    this.counters = counters;
  }

  /** Calls a listener on a worker, unless it is too far behind. */
  public <T> void call(T listener, Consumer<T> call) {
    if (waiting(listener) >= LISTENER_LIMIT) {
      counters.add("listener.overrun");
    } else if (add(listener, () -> call.accept(listener))) {
      start(listener);
    }
  }

  /** Completes, off the stack thread, once the listener has had all calls made so far. */
  public synchronized CompletableFuture<Void> caughtUp(Object listener) {
    if (!backlogs.containsKey(listener)) {
      return Futures.done();
    }
    CompletableFuture<Void> reached = new CompletableFuture<>();
    add(listener, () -> reached.complete(null));
    return reached;
  }

  /** Queues a call. If it is the only one, gives true, and the caller must see that it runs. */
  public synchronized boolean add(Object service, Runnable call) {
    boolean idle = !backlogs.containsKey(service);
    backlogs.computeIfAbsent(service, unused -> new Backlog()).calls.add(call);
    return idle;
  }

  /** Has a worker make the service's calls. */
  public void start(Object service) {
    workers.execute(
        () -> {
          while (runNext(service)) {}
        });
  }

  /** Has workers make all the calls that nobody is making. */
  public void startAll() {
    List<Object> services;
    synchronized (this) {
      services = List.copyOf(backlogs.keySet());
    }
    services.forEach(this::start);
  }

  /**
   * Makes the service's next call, unless another thread is making one. If more wait, gives true,
   * and the caller must see that they run.
   */
  public boolean runNext(Object service) {
    Runnable call = begin(service);
    if (call == null) {
      return false;
    }
    try {
      call.run();
    } catch (RuntimeException | Error e) {
      LOG.log(Level.WARNING, service.getClass().getName() + " failed", e);
    }
    return end(service);
  }

  public synchronized int waiting(Object service) {
    Backlog backlog = backlogs.get(service);
    return backlog == null ? 0 : backlog.calls.size();
  }

  /** For how long its present call has run, in real time, or 0 if it has none. */
  public synchronized long runningNanos(Object service) {
    Backlog backlog = backlogs.get(service);
    return backlog != null && backlog.running ? Math.max(1, System.nanoTime() - backlog.since) : 0;
  }

  private synchronized @Nullable Runnable begin(Object service) {
    Backlog backlog = backlogs.get(service);
    if (backlog == null || backlog.running) {
      return null;
    }
    backlog.running = true;
    backlog.since = System.nanoTime();
    return backlog.calls.remove();
  }

  private synchronized boolean end(Object service) {
    Backlog backlog = backlogs.get(service);
    if (backlog == null || backlog.calls.isEmpty()) {
      backlogs.remove(service);
      return false;
    }
    backlog.running = false;
    return true;
  }
}
