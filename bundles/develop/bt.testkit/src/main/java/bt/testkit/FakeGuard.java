package bt.testkit;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.profile.Guarded;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Calls a service from the stack's queue, unless the test {@link FakeStack#block blocks} it. */
record FakeGuard<S>(FakeProfileContext context, FakeGuard.Calls calls, S service, String name)
    implements Guarded<S> {
  /** The calls that wait for one service, from any version of any profile. */
  static final class Calls {
    private static final Duration DEADLINE = Duration.ofSeconds(1);

    private final FakeStack stack;
    private final Deque<Runnable> waiting = new ArrayDeque<>();
    private CompletableFuture<Void> overdue = new CompletableFuture<>();
    private boolean blocks;

    Calls(FakeStack stack) {
      this.stack = stack;
    }

    Registration block() {
      blocks = true;
      return () -> {
        blocks = false;
        overdue = new CompletableFuture<>();
        stack.run(this::drain);
      };
    }

    private void drain() {
      CompletableFuture<Void> late = overdue;
      if (blocks) {
        stack.clock().schedule(DEADLINE, () -> stack.run(() -> late.complete(null)));
      }
      while (!blocks && !waiting.isEmpty()) {
        waiting.remove().run();
      }
    }
  }

  @Override
  public boolean tell(Consumer<? super S> call) {
    boolean room = waiting() < QUEUE_LIMIT;
    if (room && (!context.isStopped() || context.isParked())) {
      context.whenAwake(
          () -> {
            calls.waiting.add(() -> attempt(call));
            calls.stack.post(calls::drain);
          });
    }
    return room;
  }

  @Override
  public <R> CompletableFuture<R> ask(Function<? super S, R> call) {
    CompletableFuture<R> answer = new CompletableFuture<>();
    if (calls.blocks) {
      calls.overdue.thenRun(
          () -> answer.completeExceptionally(failure(Reason.TIMEOUT, " does not answer")));
    }
    if (!tell(unused -> answer.completeAsync(() -> call.apply(service), Runnable::run))) {
      answer.completeExceptionally(failure(Reason.BUSY, " is too far behind"));
    }
    return context.forward(answer);
  }

  @Override
  public <R> Optional<R> askAndWait(Function<? super S, @Nullable R> call) {
    CompletableFuture<Optional<R>> answer = new CompletableFuture<>();
    calls.drain();
    if (!calls.blocks) {
      attempt(same -> answer.complete(Optional.ofNullable(call.apply(same))));
    }
    return answer.getNow(Optional.empty());
  }

  @Override
  public int waiting() {
    return calls.waiting.size();
  }

  @Override
  public boolean isBlocked() {
    return calls.overdue.isDone();
  }

  private BluetoothException failure(Reason reason, String what) {
    return new BluetoothException(reason, name + what);
  }

  private void attempt(Consumer<? super S> call) {
    try {
      call.accept(service);
    } catch (RuntimeException | LinkageError e) {
      System.getLogger(FakeGuard.class.getName()).log(Level.WARNING, name + " threw " + e);
    }
  }
}
