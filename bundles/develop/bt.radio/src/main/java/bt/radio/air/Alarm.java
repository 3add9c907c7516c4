package bt.radio.air;

import bt.api.Registration;
import bt.api.Scheduler;
import java.time.Duration;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A timer that can be set again. */
final class Alarm {
  private final Scheduler clock;
  private final Set<Alarm> running;
  private @Nullable Registration timer;

  /** The alarm is in the given set for as long as it runs. */
  Alarm(Scheduler clock, Set<Alarm> running) {
    this.clock = clock;
    this.running = running;
  }

  void set(Duration delay, Runnable task) {
    cancel();
    running.add(this);
    timer =
        clock.schedule(
            delay,
            () -> {
              cancel();
              task.run();
            });
  }

  boolean isRunning() {
    return timer != null;
  }

  void cancel() {
    running.remove(this);
    if (timer != null) {
      timer.close();
      timer = null;
    }
  }
}
