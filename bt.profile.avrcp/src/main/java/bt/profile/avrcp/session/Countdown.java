package bt.profile.avrcp.session;

import bt.api.Registration;
import bt.api.Scheduler;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A timer that knows when it ends, so that the bundle's next version can run it to its end. */
public final class Countdown {
  private final Scheduler scheduler;
  private final Runnable action;
  private @Nullable Registration running;
  private long end;

  public Countdown(Scheduler scheduler, Runnable action) {
    this.scheduler = scheduler;
    this.action = action;
  }

  /** Starts afresh. */
  public void start(Duration length) {
    cancel();
    end = scheduler.nanos() + length.toNanos();
    running =
        scheduler.schedule(
            length,
            () -> {
              running = null;
              action.run();
            });
  }

  public void cancel() {
    Optional.ofNullable(running).ifPresent(Registration::close);
    running = null;
  }

  public boolean isRunning() {
    return running != null;
  }

  public void save(ByteWriter out) {
    if (Saved.flag(out, isRunning())) {
      out.u64(end);
    }
  }

  public void restore(ByteReader in) {
    if (Saved.flag(in)) {
      start(Duration.ofNanos(Math.max(0, in.u64() - scheduler.nanos())));
    }
  }
}
