package bt.media.session;

import bt.api.io.Text;
import bt.api.profile.Guarded;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Makes the calls to one object of another bundle, one at a time and in order, so that its throwing
 * or blocking harms nobody else. A profile would get such a guard from its context.
 */
final class Guard {
  /** Shorter than a profile waits for us, so that the session is blamed and not its manager. */
  private static final Duration DEADLINE = Duration.ofMillis(800);

  private static final Logger LOG = System.getLogger(Guard.class.getName());

  private final String subject;
  private final Executor threads;

  /** The first is the one that runs. */
  private final Queue<Supplier<?>> calls = new ArrayDeque<>();

  private long runningSince;
  private volatile @Nullable Thread runner;
  private volatile boolean blocked;
  private volatile boolean hasThrown;

  Guard(String subject, Executor threads) {
    this.subject = subject;
    this.threads = threads;
  }

  /** A call that finds too many waiting is dropped. */
  void tell(Runnable call) {
    Supplier<?> answerless =
        () -> {
          call.run();
          return true;
        };
    if (enqueue(answerless)) {
      threads.execute(() -> runFrom(answerless));
    }
  }

  /** The answer, or empty if the call throws, gives null or is not answered in time. */
  <T> Optional<T> ask(Supplier<T> call) {
    if (Thread.currentThread().equals(runner)) {
      return attempt(call);
    } else if (blocked) {
      return Optional.empty();
    }
    CompletableFuture<Optional<T>> answer = new CompletableFuture<>();
    tell(() -> answer.complete(attempt(call)));
    try {
      return answer.orTimeout(DEADLINE.toMillis(), TimeUnit.MILLISECONDS).join();
    } catch (CompletionException e) {
      noteBlocked();
      return Optional.empty();
    }
  }

  /** Whether a call was found to take too long, and has not returned since. */
  boolean isBlocked() {
    return blocked;
  }

  /** Says whether the call is the first. */
  private synchronized boolean enqueue(Supplier<?> call) {
    if (calls.isEmpty()) {
      runningSince = System.nanoTime();
    } else if (System.nanoTime() - runningSince > DEADLINE.toNanos()) {
      noteBlocked();
    }
    return calls.size() < Guarded.QUEUE_LIMIT && calls.add(call) && calls.size() == 1;
  }

  private void runFrom(Supplier<?> first) {
    for (Supplier<?> call = first; call != null; call = next()) {
      runner = Thread.currentThread();
      attempt(call);
    }
  }

  private synchronized @Nullable Supplier<?> next() {
    calls.remove();
    runner = null;
    blocked = false;
    runningSince = System.nanoTime();
    return calls.peek();
  }

  private synchronized void noteBlocked() {
    if (!blocked && !calls.isEmpty()) {
      blocked = true;
      log(Level.WARNING, " blocks: a call has taken over " + DEADLINE.toMillis() + " ms");
    }
  }

  /** Code in another language than Java may throw a checked exception too. */
  private <T> Optional<T> attempt(Supplier<T> call) {
    try {
      return Optional.of(call.get());
    } catch (Exception | LinkageError | AssertionError | StackOverflowError e) {
      log(hasThrown ? Level.DEBUG : Level.WARNING, " failed: " + e);
      hasThrown = true;
      return Optional.empty();
    }
  }

  private void log(Level level, String predicate) {
    LOG.log(level, Text.printable(subject + predicate));
  }
}
