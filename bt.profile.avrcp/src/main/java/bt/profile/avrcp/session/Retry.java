package bt.profile.avrcp.session;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.Scheduler;
import java.time.Duration;

/** Tries again after 1, 2, 4, 8 and 16 s, for a device that is not ready yet. */
final class Retry {
  private static final int MAX_TRIES = 5;

  private final Scheduler scheduler;
  private Registration timer = () -> {};
  private int tries;

  Retry(Scheduler scheduler) {
    this.scheduler = scheduler;
  }

  /** Like {@link #later}, unless time cannot cure the failure. */
  void after(Throwable failure, Runnable task) {
    Reason reason = BluetoothException.from(failure).reason();
    if (reason != Reason.UNSUPPORTED && reason != Reason.DISCONNECTED) {
      later(task);
    }
  }

  void later(Runnable task) {
    cancel();
    if (tries < MAX_TRIES) {
      timer = scheduler.schedule(Duration.ofSeconds(1L << tries++), task);
    }
  }

  void succeeded() {
    cancel();
    tries = 0;
  }

  void cancel() {
    timer.close();
  }
}
