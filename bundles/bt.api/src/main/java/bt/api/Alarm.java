package bt.api;

import java.time.Duration;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * One timer, which is set, set again and cancelled as a state comes and goes. Use it on the thread
 * that runs its scheduler's timers. In a {@link bt.api.state.Kept} field, its deadline outlives an
 * update.
 */
public final class Alarm {
  private final Scheduler scheduler;
  private Runnable action;
  private @Nullable Registration timer;
  private long due;

  public Alarm(Scheduler scheduler, Runnable action) {
    this.scheduler = scheduler;
    this.action = action;
  }

  /** For an alarm that gets its action {@link #set(Duration, Runnable) when it is set}. */
  public Alarm(Scheduler scheduler) {
    this(scheduler, () -> {});
  }

  /** Rings after the delay, in place of any earlier setting. */
  public void set(Duration delay) {
    cancel();
    due = scheduler.nanos() + delay.toNanos();
    timer = scheduler.schedule(delay, this::ring);
  }

  /** The same, with another action from now on. No action outlives an update. */
  public void set(Duration delay, Runnable next) {
    action = next;
    set(delay);
  }

  /** Rings at a time on the scheduler's clock, or soon if that has passed. */
  public void setAt(long nanos) {
    if (!isSet() || due != nanos) {
      set(Duration.ofNanos(Math.max(0, nanos - scheduler.nanos())));
      due = nanos;
    }
  }

  public void cancel() {
    if (timer != null) {
      timer.close();
      timer = null;
    }
  }

  public boolean isSet() {
    return timer != null;
  }

  /** When it rings, on the scheduler's clock. */
  public OptionalLong deadline() {
    return isSet() ? OptionalLong.of(due) : OptionalLong.empty();
  }

  private void ring() {
    timer = null;
    action.run();
  }
}
