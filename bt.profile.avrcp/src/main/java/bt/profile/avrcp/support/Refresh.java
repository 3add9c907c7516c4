package bt.profile.avrcp.support;

import bt.api.state.Kept;
import bt.api.state.Restorable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Reads something again after changes. Those that come during a reading share the next one. */
public final class Refresh implements Runnable, Restorable {
  private final String operation;
  private final Supplier<CompletableFuture<?>> reading;
  private @Kept boolean underWay;
  private boolean outdated;

  /** The operation is for the log, such as "read the player". */
  public Refresh(String operation, Supplier<CompletableFuture<?>> reading) {
    this.operation = operation;
    this.reading = reading;
  }

  @Override
  public void run() {
    outdated = underWay;
    if (!underWay) {
      underWay = true;
      reading.get().exceptionally(Log.debugging(operation)).thenRun(this::ended);
    }
  }

  @Override
  public void restored() {
    outdated = underWay;
    ended();
  }

  private void ended() {
    underWay = false;
    if (outdated) {
      run();
    }
  }
}
