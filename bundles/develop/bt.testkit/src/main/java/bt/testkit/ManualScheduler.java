package bt.testkit;

import bt.api.Registration;
import bt.api.Scheduler;
import java.time.Duration;
import java.util.Comparator;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/** A clock that moves only when a test moves it. Safe on any thread. */
public final class ManualScheduler implements Scheduler {
  private record Timer(long due, long order, Runnable task) {}

  private final PriorityQueue<Timer> timers =
      new PriorityQueue<>(Comparator.comparingLong(Timer::due).thenComparingLong(Timer::order));
  private long now;
  private long made;

  @Override
  public synchronized long nanos() {
    return now;
  }

  @Override
  public synchronized Registration schedule(Duration delay, Runnable task) {
    Timer timer = new Timer(now + Math.max(0, delay.toNanos()), made++, task);
    timers.add(timer);
    return () -> cancel(timer);
  }

  /** Moves time on, running each timer on the caller's thread as its moment passes. */
  public void advance(Duration time) {
    long end = nanos() + time.toNanos();
    for (Timer timer = nextBefore(end); timer != null; timer = nextBefore(end)) {
      timer.task().run();
    }
  }

  /** The number of timers that have neither run nor been cancelled. */
  public synchronized int pending() {
    return timers.size();
  }

  private synchronized void cancel(Timer timer) {
    timers.remove(timer);
  }

  private synchronized @Nullable Timer nextBefore(long end) {
    Timer next = timers.peek();
    boolean due = next != null && next.due() <= end;
    now = Math.max(now, next != null && due ? next.due() : end);
    return due ? timers.poll() : null;
  }
}
