package bt.api;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * The source of time. Adapters use the system's clock unless a test publishes one of these as a
 * service.
 */
@ConsumerType
public interface Scheduler {
  /** Monotonic time in nanoseconds, from an arbitrary origin. */
  long nanos();

  /** Runs the task once after the delay, unless the result is closed first. */
  Registration schedule(Duration delay, Runnable task);

  /**
   * Fails the future with a timeout unless it completes within the limit, and returns it.
   *
   * @param awaited what did not come, such as "an answer to Discover from 00:11:22:33:44:55"
   */
  default <T> CompletableFuture<T> deadline(
      CompletableFuture<T> future, Duration limit, String awaited) {
    Registration timer =
        schedule(
            limit,
            () ->
                future.completeExceptionally(
                    new BluetoothException(
                        BluetoothException.Reason.TIMEOUT,
                        "waited " + limit.toMillis() + " ms in vain for " + awaited)));
    future.whenComplete((result, failure) -> timer.close());
    return future;
  }
}
