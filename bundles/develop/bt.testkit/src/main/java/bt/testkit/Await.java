package bt.testkit;

import bt.api.BluetoothException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.BooleanSupplier;

/** Waits for what other threads or processes bring about. */
public final class Await {
  private static final Duration LIMIT = Duration.ofSeconds(30);
  private static final long POLL_MILLIS = 5;

  private Await() {}

  /** Returns once the condition holds, and fails the test if it does not within 30 s. */
  public static void until(String expectation, BooleanSupplier condition) {
    until(expectation, LIMIT, condition);
  }

  /** Returns once the condition holds, and fails the test if it does not within the limit. */
  public static void until(String expectation, Duration limit, BooleanSupplier condition) {
    long end = System.nanoTime() + limit.toNanos();
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() - end > 0) {
        throw new AssertionError("waited " + limit.toSeconds() + " s in vain until " + expectation);
      }
      try {
        Thread.sleep(POLL_MILLIS);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new AssertionError("interrupted while waiting until " + expectation, e);
      }
    }
  }

  /** The future's result; its failure is thrown as a {@link BluetoothException}. */
  public static <T> T result(CompletableFuture<T> future) {
    until("a future completes", future::isDone);
    try {
      return future.join();
    } catch (CompletionException e) {
      throw BluetoothException.from(e);
    }
  }
}
