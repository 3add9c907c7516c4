package bt.core.runtime;

import bt.api.BluetoothException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;

/** Runs operations one after another, for things that can be done only once at a time. */
public final class Turns {
  private static final int LIMIT = 128;

  private final Executor thread;
  private CompletableFuture<Void> last = Futures.done();
  private int waiting;

  public Turns(Executor thread) {
    this.thread = thread;
  }

  /** Starts the operation when all earlier ones have ended. */
  public <T> CompletableFuture<T> take(Supplier<CompletableFuture<T>> operation) {
    if (waiting >= LIMIT) {
      return Futures.failed(BluetoothException.Reason.BUSY, LIMIT + " such requests are waiting");
    }
    waiting++;
    CompletableFuture<T> result = last.thenComposeAsync(unused -> operation.get(), thread);
    last = Futures.settled(result).thenRun(() -> waiting--);
    // Cancelling the result itself would start the next operation too soon.
    return result.copy();
  }

  public boolean isIdle() {
    return waiting == 0;
  }
}
