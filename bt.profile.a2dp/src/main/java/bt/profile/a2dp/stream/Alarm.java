package bt.profile.a2dp.stream;

import bt.api.Registration;
import bt.api.Scheduler;
import bt.profile.a2dp.handover.StateReader;
import bt.profile.a2dp.handover.StateWriter;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A timer with one fixed action, so that its whole state is the time at which it rings. */
public final class Alarm {
  private final Scheduler scheduler;
  private final Runnable action;
  private @Nullable Registration timer;
  private long due;

  public Alarm(Scheduler scheduler, Runnable action) {
    this.scheduler = scheduler;
    this.action = action;
  }

  /** Rings after the delay, in place of any earlier setting. */
  public void set(Duration delay) {
    setAt(scheduler.nanos() + delay.toNanos());
  }

  /** Rings at a time on the scheduler's clock, in place of any earlier setting. */
  public void setAt(long nanos) {
    if (isSet() && due == nanos) {
      return;
    }
    clear();
    due = nanos;
    timer = scheduler.schedule(Duration.ofNanos(Math.max(0, due - scheduler.nanos())), this::ring);
  }

  public void clear() {
    if (timer != null) {
      timer.close();
      timer = null;
    }
  }

  public boolean isSet() {
    return timer != null;
  }

  public void save(StateWriter out) {
    out.flag(isSet());
    if (isSet()) {
      out.int64(due);
    }
  }

  public void restore(StateReader in) {
    if (in.flag()) {
      setAt(in.int64());
    }
  }

  private void ring() {
    timer = null;
    action.run();
  }
}
