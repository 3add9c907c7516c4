package bt.api.profile;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.osgi.annotation.versioning.ProviderType;

/**
 * A way to call another bundle's service that harms only that service if it throws or blocks. Use
 * it on the profile's thread, and hold on to it: a service that has proved quick is called between
 * the profile's callbacks, with no thread woken.
 *
 * <p>A service gets its calls one at a time and in order, also across an update of the profile. A
 * call may run on any thread, so it must not touch the profile's state or context. One that takes
 * longer than the setting {@code timeout.service} is named in the log, and the service counts as
 * blocked until it returns.
 */
@ProviderType
public interface Guarded<S> {
  /** The most calls that wait for one service. */
  int QUEUE_LIMIT = 4096;

  /** The service itself, to tell it from others. */
  S service();

  /**
   * Makes a call that needs no answer. What it throws is logged.
   *
   * @return false, and the call is not made, if {@link #QUEUE_LIMIT} calls wait
   */
  boolean tell(Consumer<? super S> call);

  /**
   * Makes a call, and completes on the profile's thread with what it returns or throws. Fails as
   * {@code TIMEOUT} when the service is blocked, by this call or an earlier one, and as {@code
   * BUSY} if too many wait. A call that has failed before its turn is not made.
   */
  <R> CompletableFuture<R> ask(Function<? super S, R> call);

  /**
   * Like {@link #ask}, but the profile's thread waits, so a service that blocks holds it up once
   * for {@code timeout.service}. For what is asked seldom.
   *
   * @return empty if the call gives null, throws (which is logged), or is not answered
   */
  <R> Optional<R> askAndWait(Function<? super S, @Nullable R> call);

  /** The number of calls that have not begun. */
  int waiting();

  /** Whether a call has been running for too long. */
  boolean isBlocked();
}
