package bt.core.runtime;

import bt.api.Registration;
import bt.api.Scheduler;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.function.Consumer;

/**
 * An adapter's one stack thread, its timers, and the ways on and off it. It runs only core code and
 * never blocks.
 */
public final class StackThread implements Executor, Scheduler {
  private static final Logger LOG = System.getLogger(StackThread.class.getName());

  private final ExecutorService thread;
  private final ExecutorService workers;
  private final Scheduler clock;
  private final Scheduler timers;
  private final Consumer<RuntimeException> faults;

  public StackThread(String adapterId, Scheduler clock) {
    this(
        Threads.serial("bt-stack-" + adapterId),
        Threads.elastic("bt-worker-" + adapterId),
        clock,
        fault -> LOG.log(Level.ERROR, "internal error on the stack thread", fault));
  }

  /** For tests that decide when tasks run, and hear of those that throw. */
  public StackThread(
      ExecutorService thread,
      ExecutorService workers,
      Scheduler clock,
      Consumer<RuntimeException> faults) {
    this.faults = faults;
    this.thread = thread;
    this.workers = workers;
    this.clock = clock;
    this.timers = new HoppingScheduler(clock, this);
  }

  @Override
  public void execute(Runnable task) {
    thread.execute(
        () -> {
          try {
            task.run();
          } catch (RuntimeException e) {
            faults.accept(e);
          }
        });
  }

  @Override
  public long nanos() {
    return timers.nanos();
  }

  @Override
  public Registration schedule(Duration delay, Runnable task) {
    return timers.schedule(delay, task);
  }

  /** The clock beneath, whose timers run on a thread of its own. */
  public Scheduler clock() {
    return clock;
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
    thread.shutdown();
    workers.shutdown();
  }
}
