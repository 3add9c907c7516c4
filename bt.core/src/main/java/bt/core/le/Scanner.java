package bt.core.le;

import bt.core.link.Controller;
import bt.core.runtime.Futures;
import bt.hci.packet.LeAddress;
import bt.hci.packet.LeCommandSet;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Turns the controller's one scan on and off, and changes how it scans. */
final class Scanner {
  /**
   * How to scan. Times are in units of 0.625 ms.
   *
   * @param round a new one restarts the scan, for controllers that report each device only once
   */
  record Mode(boolean active, int interval, int window, LeAddress from, int round) {
    /** Half of the time, or a tenth while audio needs the radio. */
    static Mode of(boolean active, boolean streaming, LeAddress from, int round) {
      return new Mode(active, streaming ? 480 : 96, 48, from, round);
    }

    @Override
    public String toString() {
      return "%s, %d of every %d ms"
          .formatted(active ? "active" : "passive", window * 5 / 8, interval * 5 / 8);
    }
  }

  private final Controller controller;
  private final LeCommandSet commandSet;
  private final Runnable onStop;
  private Optional<Mode> running = Optional.empty();

  /** A start that is refused may mean that the controller never stopped. */
  private boolean mayBeOn;

  Scanner(Controller controller, LeCommandSet commandSet, Runnable onStop) {
    this.onStop = onStop;
    this.controller = controller;
    this.commandSet = commandSet;
  }

  String describe() {
    return running.map(Mode::toString).orElse("off");
  }

  CompletableFuture<Void> apply(Optional<Mode> wanted) {
    if (wanted.equals(running) && mayBeOn == running.isPresent()) {
      return Futures.done();
    }
    CompletableFuture<Void> stopped =
        mayBeOn
            ? Futures.settled(controller.send(commandSet.setScanEnable(false))).thenRun(onStop)
            : Futures.done();
    running = Optional.empty();
    mayBeOn = wanted.isPresent();
    if (wanted.isEmpty()) {
      return stopped;
    }
    Mode mode = wanted.get();
    var parameters =
        commandSet.setScanParameters(mode.active, mode.interval, mode.window, mode.from);
    return stopped
        .thenCompose(unused -> controller.send(parameters))
        .thenCompose(unused -> controller.send(commandSet.setScanEnable(true)))
        .thenRun(() -> running = wanted);
  }
}
