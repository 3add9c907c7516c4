package bt.core.runtime;

import bt.api.Registration;
import bt.api.Scheduler;
import java.time.Duration;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;

/** The system's monotonic clock. */
public final class SystemScheduler implements Scheduler, Registration {
  private final ScheduledExecutorService timers;

  public SystemScheduler() {
    this(Threads.timed("bt-timers"));
  }

  /** Its timers run on the given thread. */
  public SystemScheduler(ScheduledExecutorService timers) {
    this.timers = timers;
  }

  @Override
  public long nanos() {
    return System.nanoTime();
  }

  @Override
  public Registration schedule(Duration delay, Runnable task) {
    ScheduledFuture<?> timer =
        timers.schedule(task, TimeUnit.NANOSECONDS.convert(delay), TimeUnit.NANOSECONDS);
    return () -> timer.cancel(false);
  }

  @Override
  public void close() {
    timers.shutdownNow();
  }
}
