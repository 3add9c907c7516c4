package bt.profile.gatt.common;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.util.Iterator;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Loops over futures, which do not deepen the stack when the futures are already complete. */
public final class Futures {
  private Futures() {}

  /** Takes the step again for as long as it gives true. */
  public static CompletableFuture<Void> repeat(Supplier<CompletableFuture<Boolean>> step) {
    CompletableFuture<Void> done = new CompletableFuture<>();
    resume(step, done);
    return done;
  }

  /** Takes the step for one item after another, until one gives false. */
  public static <T> CompletableFuture<Void> whileTrue(
      Iterable<T> items, Function<T, CompletableFuture<Boolean>> step) {
    Iterator<T> rest = items.iterator();
    return repeat(() -> rest.hasNext() ? step.apply(rest.next()) : completedFuture(false));
  }

  /** Takes the step for one item after another. */
  public static <T> CompletableFuture<Void> each(
      Iterable<T> items, Function<T, CompletableFuture<?>> step) {
    return whileTrue(items, item -> step.apply(item).thenApply(unused -> true));
  }

  /** The step's future, or a failed one if it throws. */
  public static <T> CompletableFuture<T> attempt(Supplier<CompletableFuture<T>> step) {
    try {
      return step.get();
    } catch (RuntimeException e) {
      return failedFuture(e);
    }
  }

  /** For {@code exceptionallyCompose}: puts a value in the place of the failures that match. */
  public static <T> Function<Throwable, CompletableFuture<T>> recover(
      Predicate<Throwable> harmless, @Nullable T value) {
    return failure -> harmless.test(failure) ? completedFuture(value) : failedFuture(failure);
  }

  /** What a stage failed with, without the wrapper that later stages add. */
  public static Throwable cause(Throwable failure) {
    Throwable cause = failure.getCause();
    return failure instanceof CompletionException && cause != null ? cause : failure;
  }

  /** Gives the target an outcome as {@code whenComplete} reports it. */
  public static <T> void settle(
      CompletableFuture<T> target, @Nullable T value, @Nullable Throwable failure) {
    if (failure == null) {
      target.complete(value);
    } else {
      target.completeExceptionally(cause(failure));
    }
  }

  private static void resume(
      Supplier<CompletableFuture<Boolean>> step, CompletableFuture<Void> done) {
    CompletableFuture<Boolean> more = attempt(step);
    while (more.isDone() && !more.isCompletedExceptionally() && more.join()) {
      more = attempt(step);
    }
    more.whenComplete(
        (again, failure) -> {
          if (failure != null) {
            done.completeExceptionally(cause(failure));
          } else if (again) {
            resume(step, done);
          } else {
            done.complete(null);
          }
        });
  }
}
