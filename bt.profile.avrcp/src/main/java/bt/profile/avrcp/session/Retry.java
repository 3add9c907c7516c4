package bt.profile.avrcp.session;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Scheduler;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import java.time.Duration;

/** Tries again after 1, 2, 4, 8 and 16 s, for a device that is not ready yet. */
final class Retry {
  private static final int MAX_TRIES = 5;

  private final Countdown pause;
  private int tries;

  Retry(Scheduler scheduler, Runnable task) {
    this.pause = new Countdown(scheduler, task);
  }

  /** Like {@link #later}, unless time cannot cure the failure. */
  void after(Throwable failure) {
    Reason reason = BluetoothException.from(failure).reason();
    if (reason != Reason.UNSUPPORTED && reason != Reason.DISCONNECTED) {
      later();
    }
  }

  void later() {
    cancel();
    if (tries < MAX_TRIES) {
      pause.start(Duration.ofSeconds(1L << tries++));
    }
  }

  void succeeded() {
    cancel();
    tries = 0;
  }

  void cancel() {
    pause.cancel();
  }

  void save(ByteWriter out) {
    pause.save(out.u8(tries));
  }

  void restore(ByteReader in) {
    tries = in.u8();
    pause.restore(in);
  }
}
