package bt.core.profile.scope;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.io.Text;
import bt.api.profile.Guarded;
import bt.core.runtime.Callbacks;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A profile's calls to one service of another bundle. They run on a worker until the service has
 * proved quick, and then on the profile's thread, which is {@link ProfileThread#lend lent}.
 */
public final class Guard<S> implements Guarded<S> {
  private static final Logger LOG = System.getLogger(Guard.class.getName());
  private static final int FIRST_PROBATION = 8;
  private static final long QUICK_NANOS = 4_000_000;

  /** A slow call costs a probation so long that, on average, each call held up the profile this. */
  private static final long NANOS_PER_PROBATION = 250_000;

  private static final int LONGEST_PROBATION = 10_000;

  private final Scope scope;
  private final Callbacks calls;
  private final S service;
  private final String name;

  /** The answers that are awaited, oldest first. */
  private final Queue<CompletableFuture<?>> open = new ConcurrentLinkedQueue<>();

  private final AtomicBoolean watching = new AtomicBoolean();
  private volatile Registration watch = () -> {};
  private volatile int probation = FIRST_PROBATION;
  private volatile boolean named;
  private volatile boolean threw;

  /** Calls that wait for a successor to wake, and that no later one may overtake. */
  private int deferred;

  public Guard(Scope scope, S service, String name) {
    this.scope = scope;
    this.calls = scope.thread.services;
    this.service = service;
    this.name = Text.printable(name);
  }

  @Override
  public S service() {
    return service;
  }

  @Override
  public boolean tell(Consumer<? super S> call) {
    return submit(
        () -> {
          try {
            call.accept(service);
          } catch (RuntimeException | Error e) {
            logThrown(e);
          }
        });
  }

  @Override
  public <R> CompletableFuture<R> ask(Function<? super S, R> call) {
    return scope.awaiting(answer(call, this::submit));
  }

  @Override
  public <R> Optional<R> askAndWait(Function<? super S, @Nullable R> call) {
    CompletableFuture<Optional<R>> answer =
        answer(same -> Optional.ofNullable(call.apply(same)), this::submitToWorker);
    try {
      return answer.get(limit().toNanos(), TimeUnit.NANOSECONDS);
    } catch (ExecutionException e) {
      if (!isBlocked()) {
        logThrown(e.getCause());
      }
    } catch (TimeoutException e) {
      answer.cancel(false);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return Optional.empty();
  }

  @Override
  public int waiting() {
    return calls.waiting(service);
  }

  @Override
  public boolean isBlocked() {
    return calls.runningNanos(service) >= limit().toNanos();
  }

  /** Unlike a question, the step is made however late its turn comes. */
  void runAndWait(Runnable step) {
    calls.add(service, step);
    askAndWait(same -> true);
  }

  /** Completes on any thread. */
  private <R> CompletableFuture<R> answer(
      Function<? super S, R> call, Function<Runnable, Boolean> submit) {
    CompletableFuture<R> answer = new CompletableFuture<>();
    while (!open.isEmpty() && open.element().isDone()) {
      open.remove();
    }
    open.add(answer);
    Runnable task =
        () -> {
          if (!answer.isDone()) {
            answer.completeAsync(() -> call.apply(service), Runnable::run);
          }
        };
    if (isBlocked()) {
      giveUp();
    } else if (!submit.apply(task)) {
      answer.completeExceptionally(
          new BluetoothException(Reason.BUSY, name + " is too far behind"));
    }
    return answer;
  }

  private boolean submit(Runnable call) {
    if (waiting() >= QUEUE_LIMIT || scope.isGivenBack()) {
      return false;
    }
    if (scope.thread.isDormant() || deferred > 0) {
      deferred++;
      scope.execute(
          () -> {
            deferred--;
            enqueue(call);
          });
    } else {
      enqueue(call);
    }
    return true;
  }

  /** For a caller that waits, and so cannot lend its thread. */
  private boolean submitToWorker(Runnable call) {
    calls.add(service, call);
    calls.start(service);
    watch(limit());
    return true;
  }

  private void enqueue(Runnable call) {
    if (calls.add(service, () -> timed(call))) {
      start();
    }
    watch(limit());
  }

  private void start() {
    if (probation > 0) {
      calls.start(service);
    } else {
      scope.thread.lend(
          () -> {
            if (calls.runNext(service)) {
              start();
            }
          });
    }
  }

  private void timed(Runnable call) {
    long began = System.nanoTime();
    call.run();
    long took = System.nanoTime() - began;
    long earned = took < QUICK_NANOS ? 0 : Math.min(took / NANOS_PER_PROBATION, LONGEST_PROBATION);
    probation = (int) Math.max(probation - 1, earned);
  }

  /** One timer serves all the calls of a stretch of time. */
  private void watch(Duration delay) {
    if (!watching.getAndSet(true)) {
      watch.close();
      watch = scope.hold(scope.thread.stack.realTime().schedule(delay, this::check));
    }
  }

  private void check() {
    watch.close();
    watching.set(false);
    long running = calls.runningNanos(service);
    if (running >= limit().toNanos()) {
      giveUp();
    } else if (running > 0 || waiting() > 0) {
      watch(limit().minusNanos(running));
    } else {
      named = false;
    }
  }

  private void giveUp() {
    String why = name + " has not answered for " + limit().toMillis() + " ms";
    if (!named) {
      named = true;
      scope.count("blocked-services");
      LOG.log(Level.WARNING, why + ", and the profile " + scope.name + " carries on without it");
    }
    BluetoothException timeout = new BluetoothException(Reason.TIMEOUT, why);
    open.forEach(answer -> answer.completeExceptionally(timeout));
  }

  /** Once only, since a service may throw at every call. */
  private void logThrown(@Nullable Throwable thrown) {
    LOG.log(
        threw ? Level.DEBUG : Level.WARNING,
        name + " threw " + Text.printable(String.valueOf(thrown)));
    threw = true;
  }

  private Duration limit() {
    return scope.thread.limits.service().get();
  }
}
