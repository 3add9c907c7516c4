package bt.core.runtime;

import bt.api.Registration;
import bt.api.Scheduler;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;

/**
 * An adapter's one stack thread, its timers, and the ways on and off it. It runs only core code and
 * never blocks, so while it is idle another thread may {@link #executeHere stand in} for it.
 */
public final class StackThread implements Executor, Scheduler {
  private final Executor thread;
  private final Executor here;
  private final Runnable end;
  private final ExecutorService workers;
  private final Optional<Scheduler> testClock;
  private final Scheduler realTime;
  private final Scheduler timers;

  /** A test's clock takes the place of the system's. */
  public StackThread(String adapterId, Optional<Scheduler> testClock) {
    EventLoop loop = new EventLoop("bt-stack-" + adapterId);
    this.thread = loop;
    this.here = loop::executeHere;
    this.end = loop::shutDown;
    this.workers = Pools.elastic("bt-worker-" + adapterId);
    this.testClock = testClock;
    this.realTime = loop;
    this.timers = testClock.isPresent() ? new HoppingScheduler(testClock.get(), loop) : loop;
  }

  /** For tests that decide when tasks run. */
  public StackThread(Executor thread, ExecutorService workers, Scheduler clock) {
    this.thread = thread;
    this.here = thread;
    this.end = () -> {};
    this.workers = workers;
    this.testClock = Optional.of(clock);
    this.timers = new HoppingScheduler(clock, thread);
    this.realTime = timers;
  }

  @Override
  public void execute(Runnable task) {
    thread.execute(task);
  }

  /** For packets: see {@link EventLoop#executeHere}. */
  public void executeHere(Runnable task) {
    here.execute(task);
  }

  @Override
  public long nanos() {
    return timers.nanos();
  }

  @Override
  public Registration schedule(Duration delay, Runnable task) {
    return timers.schedule(delay, task);
  }

  /** The clock that a test has put in place of the system's. Its timers run on any thread. */
  public Optional<Scheduler> testClock() {
    return testClock;
  }

  /** Timers for watching real threads, which no test's clock moves. */
  public Scheduler realTime() {
    return realTime;
  }

  /** Threads for whatever may block or is not the core's code. */
  public Executor workers() {
    return workers;
  }

  /** Does blocking or foreign work elsewhere; the result completes on the stack thread. */
  public <T> CompletableFuture<T> offload(Callable<T> work) {
    return offload(work, new CompletableFuture<>());
  }

  /** The same, but the work is interrupted once the other future has completed. */
  public <T> CompletableFuture<T> offload(Callable<T> work, CompletableFuture<?> unwanted) {
    CompletableFuture<T> result = new CompletableFuture<>();
    Future<?> running =
        workers.submit(
            () -> {
              try {
                result.complete(work.call());
              } catch (Exception | LinkageError e) {
                result.completeExceptionally(e);
              }
            });
    unwanted.whenComplete((value, failure) -> running.cancel(true));
    return adopt(result);
  }

  /** The same outcome, on the stack thread. */
  public <T> CompletableFuture<T> adopt(CompletableFuture<T> foreign) {
    return Futures.forward(foreign, new CompletableFuture<>(), this);
  }

  /** Lets the tasks that wait finish, and takes no more. */
  public void shutDown() {
    end.run();
    workers.shutdown();
  }
}
