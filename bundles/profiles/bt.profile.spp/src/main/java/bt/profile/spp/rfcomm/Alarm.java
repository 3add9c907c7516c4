package bt.profile.spp.rfcomm;

import bt.api.Registration;
import bt.api.Scheduler;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** One time limit, which can be handed over. */
final class Alarm {
  private final Scheduler scheduler;
  private final Runnable expired;
  private @Nullable Registration timer;
  private long due;

  Alarm(Scheduler scheduler, Runnable expired) {
    this.scheduler = scheduler;
    this.expired = expired;
  }

  void set(Duration limit) {
    cancel();
    due = scheduler.nanos() + limit.toNanos();
    timer =
        scheduler.schedule(
            limit,
            () -> {
              timer = null;
              expired.run();
            });
  }

  boolean isSet() {
    return timer != null;
  }

  void cancel() {
    if (timer != null) {
      timer.close();
      timer = null;
    }
  }

  /** Writes the milliseconds that are left, or 0 if it is not set. */
  void save(ByteWriter out) {
    out.u32(isSet() ? Math.max(1, Duration.ofNanos(due - scheduler.nanos()).toMillis()) : 0);
  }

  void restore(ByteReader in) {
    long left = in.u32();
    if (left > 0) {
      set(Duration.ofMillis(left));
    }
  }
}
