package bt.radio;

import bt.api.Registration;
import bt.api.Scheduler;
import bt.api.Threads;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** The one thread that owns an air, and a clock whose timers run on it. */
final class AirThread implements Scheduler, Executor, AutoCloseable {
  private static final Logger LOG = System.getLogger(AirThread.class.getName());

  private final @Nullable Scheduler clock;
  private final ScheduledThreadPoolExecutor thread =
      new ScheduledThreadPoolExecutor(
          1, Threads.named("bt-radio"), new ThreadPoolExecutor.DiscardPolicy());

  /** Uses the system's clock if none is given. */
  AirThread(@Nullable Scheduler clock) {
    this.clock = clock;
    thread.setRemoveOnCancelPolicy(true);
    thread.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
  }

  @Override
  public void execute(Runnable task) {
    thread.execute(() -> runLogged(task));
  }

  @Override
  public long nanos() {
    return clock == null ? System.nanoTime() : clock.nanos();
  }

  @Override
  public Registration schedule(Duration delay, Runnable task) {
    if (clock == null) {
      ScheduledFuture<?> timer =
          thread.schedule(() -> runLogged(task), delay.toNanos(), TimeUnit.NANOSECONDS);
      return () -> timer.cancel(false);
    }
    // A timer can be cancelled after it has fired on the clock's thread and before it runs here.
    AtomicBoolean cancelled = new AtomicBoolean();
    Runnable unlessCancelled =
        () -> {
          if (!cancelled.get()) {
            task.run();
          }
        };
    Registration timer = clock.schedule(delay, () -> execute(unlessCancelled));
    return () -> {
      cancelled.set(true);
      timer.close();
    };
  }

  @Override
  public void close() {
    thread.shutdown();
  }

  private static void runLogged(Runnable task) {
    try {
      task.run();
    } catch (RuntimeException e) {
      LOG.log(Level.ERROR, "a fault in the virtual radio", e);
    }
  }
}
