package bt.core.runtime;

import bt.api.Registration;
import bt.api.Scheduler;
import java.time.Duration;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Notices when work takes too long. One timer serves any number of short pieces of work, and none
 * runs while there is no work. Safe on any thread.
 */
public final class Watchdog {
  private final Scheduler clock;
  private final Supplier<Duration> limit;
  private final Runnable overrun;
  private Registration timer = () -> {};
  private long since;
  private @Nullable Thread worker;
  private boolean watching;
  private boolean closed;

  /** The callback runs where the clock's timers do, and {@link #end} waits for it. */
  public Watchdog(Scheduler clock, Supplier<Duration> limit, Runnable overrun) {
    this.clock = clock;
    this.limit = limit;
    this.overrun = overrun;
  }

  public synchronized void begin() {
    since = clock.nanos();
    worker = Thread.currentThread();
    if (!watching) {
      checkAfter(limit.get());
    }
  }

  /** Counts only on the thread that began last. */
  public synchronized void end() {
    if (Thread.currentThread().equals(worker)) {
      worker = null;
    }
  }

  public synchronized boolean isBusy() {
    return worker != null;
  }

  /** Cancels the timer, which would keep an updated profile's classes in memory. */
  public synchronized void close() {
    closed = true;
    timer.close();
  }

  private void checkAfter(Duration delay) {
    watching = true;
    if (!closed) {
      timer = clock.schedule(delay, this::check);
    }
  }

  private synchronized void check() {
    watching = false;
    if (isBusy() && !closed) {
      Duration left = limit.get().minusNanos(clock.nanos() - since);
      if (left.isNegative() || left.isZero()) {
        worker = null;
        overrun.run();
      } else {
        checkAfter(left);
      }
    }
  }
}
