package bt.core.link;

import bt.api.Alarm;
import bt.api.Scheduler;
import java.time.Duration;

/** Notices when media flows on a Classic link, so that scanning can leave it more of the air. */
public final class MediaActivity {
  static final Duration QUIET = Duration.ofSeconds(2);

  private final Alarm quiet;
  private final Runnable changed;
  private boolean flowedSinceCheck;

  public MediaActivity(Scheduler scheduler, Runnable changed) {
    this.quiet = new Alarm(scheduler, this::check);
    this.changed = changed;
  }

  public boolean isStreaming() {
    return quiet.isSet();
  }

  /** A media packet has come or gone. */
  public void mediaFlowed() {
    flowedSinceCheck = isStreaming();
    if (!flowedSinceCheck) {
      quiet.set(QUIET);
      changed.run();
    }
  }

  private void check() {
    if (flowedSinceCheck) {
      flowedSinceCheck = false;
      quiet.set(QUIET);
    } else {
      changed.run();
    }
  }
}
