package bt.profile.avrcp.transaction;

import bt.api.Alarm;
import bt.api.Backoff;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Scheduler;
import bt.api.state.Kept;
import java.time.Duration;

/** Tries again after 1, 2, 4, 8 and 16 s, for a device that is not ready yet. */
public final class Retry {
  private static final Backoff PAUSES = new Backoff(Duration.ofSeconds(1), Duration.ofSeconds(16));
  private static final int MAX_TRIES = 5;

  private final @Kept Alarm pause;
  private @Kept int tries;

  public Retry(Scheduler scheduler, Runnable task) {
    this.pause = new Alarm(scheduler, task);
  }

  /** Like {@link #later}, unless time cannot cure the failure. */
  public void after(Throwable failure) {
    Reason reason = BluetoothException.from(failure).reason();
    if (reason != Reason.UNSUPPORTED && reason != Reason.DISCONNECTED) {
      later();
    }
  }

  public void later() {
    if (tries < MAX_TRIES) {
      pause.set(PAUSES.after(tries++));
    }
  }

  void succeeded() {
    cancel();
    tries = 0;
  }

  public void cancel() {
    pause.cancel();
  }
}
