package bt.core.runtime;

import bt.api.Registration;
import bt.api.Scheduler;
import java.time.Duration;

/** One timeout that is armed, armed again and cancelled as a state comes and goes. */
public final class Timer {
  private final Scheduler scheduler;
  private Registration armed = () -> {};

  public Timer(Scheduler scheduler) {
    this.scheduler = scheduler;
  }

  /** Replaces whatever was armed. */
  public void arm(Duration delay, Runnable task) {
    armed.close();
    armed = scheduler.schedule(delay, task);
  }

  public void cancel() {
    armed.close();
  }
}
