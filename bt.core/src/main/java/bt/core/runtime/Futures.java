package bt.core.runtime;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.BluetoothException;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** What {@link CompletableFuture} lacks. */
public final class Futures {
  private Futures() {}

  public static CompletableFuture<Void> done() {
    return completedFuture(null);
  }

  public static <T> CompletableFuture<T> failed(BluetoothException.Reason reason, String message) {
    return failedFuture(new BluetoothException(reason, message));
  }

  /** The call's future, or a failed one if it throws. */
  public static <T> CompletableFuture<T> attempt(Supplier<CompletableFuture<T>> call) {
    try {
      return Objects.requireNonNull(call.get(), "no future was returned");
    } catch (RuntimeException e) {
      return failedFuture(e);
    }
  }

  /** Gives the target the source's outcome, by way of the executor, and returns the target. */
  public static <T> CompletableFuture<T> forward(
      CompletableFuture<T> source, CompletableFuture<T> target, Executor via) {
    source.whenComplete(
        (value, failure) ->
            via.execute(
                () -> {
                  if (failure == null) {
                    target.complete(value);
                  } else {
                    target.completeExceptionally(BluetoothException.from(failure));
                  }
                }));
    return target;
  }

  /** Completes when the future does, whether it fails or not. */
  public static CompletableFuture<Void> settled(CompletableFuture<?> future) {
    return future.handle((value, failure) -> true).thenRun(() -> {});
  }

  public static CompletableFuture<Void> all(Stream<? extends CompletableFuture<?>> futures) {
    return CompletableFuture.allOf(futures.toArray(CompletableFuture<?>[]::new));
  }

  /**
   * The same outcome, with a failure told as "cannot {@code operation}: cause". Cancels pass back.
   */
  public static <T> CompletableFuture<T> explained(String operation, CompletableFuture<T> future) {
    CompletableFuture<T> told =
        future.exceptionallyCompose(
            failure -> failedFuture(BluetoothException.from(failure).during(operation)));
    told.whenComplete(
        (value, failure) -> {
          if (told.isCancelled()) {
            future.cancel(false);
          }
        });
    return told;
  }

  /** Starts the work on each item when that on the one before has succeeded. */
  public static <T> CompletableFuture<Void> inOrder(
      List<T> items, Function<T, CompletableFuture<?>> work) {
    CompletableFuture<Void> chain = done();
    for (T item : items) {
      chain = chain.thenCompose(unused -> work.apply(item).thenRun(() -> {}));
    }
    return chain;
  }

  /**
   * The same outcome, after tidying up. A bare {@code whenComplete} would skip that if its result
   * were cancelled.
   */
  public static <T> CompletableFuture<T> tidied(CompletableFuture<T> future, Runnable tidy) {
    return future.whenComplete((value, failure) -> tidy.run()).copy();
  }

  /** Calls back if the future fails. */
  public static void onFailure(CompletableFuture<?> future, Consumer<BluetoothException> handler) {
    future.whenComplete(
        (value, failure) -> {
          if (failure != null) {
            handler.accept(BluetoothException.from(failure));
          }
        });
  }
}
