package bt.core.runtime;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Carries requests from any thread to the thread that serves them, and their results back. Every
 * result completes, at the latest when this is closed.
 */
public final class Requests {
  private static final int LIMIT = 1024;

  private final Executor server;
  private final Executor results;
  private final Map<Long, CompletableFuture<?>> open = new ConcurrentHashMap<>();
  private final AtomicLong lastId = new AtomicLong();
  private volatile @Nullable BluetoothException closed;

  public Requests(Executor server, Executor results) {
    this.server = server;
    this.results = results;
  }

  /** Cancelling the result cancels the future that the request gave. */
  public <T> CompletableFuture<T> submit(Supplier<CompletableFuture<T>> request) {
    if (open.size() >= LIMIT) {
      return Futures.failed(Reason.BUSY, LIMIT + " requests are waiting");
    }
    CompletableFuture<T> result = new CompletableFuture<>();
    long id = lastId.incrementAndGet();
    open.put(id, result);
    result.whenComplete((value, failure) -> open.remove(id));
    BluetoothException cause = closed;
    if (cause != null) {
      result.completeExceptionally(cause);
    } else {
      server.execute(() -> serve(id, request, result));
    }
    return result;
  }

  /** Whether every request has had its answer. */
  public boolean isIdle() {
    return open.isEmpty();
  }

  /** Fails all present and future requests. */
  public void close(BluetoothException cause) {
    closed = cause;
    open.values().forEach(result -> results.execute(() -> result.completeExceptionally(cause)));
  }

  private <T> void serve(
      long id, Supplier<CompletableFuture<T>> request, CompletableFuture<T> result) {
    if (result.isDone()) {
      return;
    }
    CompletableFuture<T> work = Futures.attempt(request);
    // An outcome on its way out is no longer close's to take back.
    work.whenComplete((value, failure) -> open.remove(id));
    Futures.forward(work, result, results);
    result.whenComplete(
        (value, failure) -> {
          if (result.isCancelled()) {
            server.execute(() -> work.cancel(false));
          }
        });
  }
}
