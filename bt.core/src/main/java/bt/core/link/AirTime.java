package bt.core.link;

import bt.api.Scheduler;
import java.time.Duration;

/** Notices when media flows on a Classic link, so that scanning can leave it more of the air. */
public final class AirTime {
  static final Duration QUIET = Duration.ofSeconds(2);

  private final Scheduler scheduler;
  private final Runnable changed;
  private boolean streaming;
  private boolean flowedSinceCheck;

  public AirTime(Scheduler scheduler, Runnable changed) {
    this.scheduler = scheduler;
    this.changed = changed;
  }

  public boolean isStreaming() {
    return streaming;
  }

  /** A media packet has come or gone. */
  public void mediaFlowed() {
    flowedSinceCheck = streaming;
    if (!streaming) {
      streaming = true;
      scheduler.schedule(QUIET, this::check);
      changed.run();
    }
  }

  private void check() {
    streaming = flowedSinceCheck;
    flowedSinceCheck = false;
    if (streaming) {
      scheduler.schedule(QUIET, this::check);
    } else {
      changed.run();
    }
  }
}
