package bt.core.runtime;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayDeque;
import java.util.IdentityHashMap;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Calls applications' listeners off the stack thread. Each is called in order and has a bounded
 * queue of its own, so one that is slow or throws harms no other.
 */
public final class Callbacks {
  private static final Logger LOG = System.getLogger(Callbacks.class.getName());
  private static final int LIMIT = 1024;

  private final Executor workers;
  private final Counters counters;

  /** A listener is here exactly while a worker is draining its queue. */
  private final IdentityHashMap<Object, Queue<Runnable>> queues = new IdentityHashMap<>();

  public Callbacks(Executor workers, Counters counters) {
    this.workers = workers;
    this.counters = counters;
  }

  public <T> void call(T listener, Consumer<T> call) {
    if (enqueue(listener, () -> call.accept(listener))) {
      workers.execute(() -> drain(listener));
    }
  }

  /** Completes, off the stack thread, once the listener has had all calls made so far. */
  public CompletableFuture<Void> caughtUp(Object listener) {
    CompletableFuture<Void> reached = new CompletableFuture<>();
    synchronized (this) {
      Queue<Runnable> queue = queues.get(listener);
      if (queue == null) {
        return Futures.done();
      }
      queue.add(() -> reached.complete(null));
    }
    return reached;
  }

  /** Returns whether the queue needs a worker. */
  private synchronized boolean enqueue(Object listener, Runnable call) {
    boolean idle = !queues.containsKey(listener);
    Queue<Runnable> queue = queues.computeIfAbsent(listener, unused -> new ArrayDeque<>());
    if (queue.size() < LIMIT) {
      queue.add(call);
    } else {
      counters.add("listener.overrun");
    }
    return idle;
  }

  private synchronized @Nullable Runnable next(Object listener) {
    Runnable call = Objects.requireNonNull(queues.get(listener)).poll();
    if (call == null) {
      queues.remove(listener);
    }
    return call;
  }

  private void drain(Object listener) {
    for (Runnable call = next(listener); call != null; call = next(listener)) {
      try {
        call.run();
      } catch (RuntimeException | Error e) {
        LOG.log(Level.WARNING, listener.getClass().getName() + " failed", e);
      }
    }
  }
}
