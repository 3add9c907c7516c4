package bt.core.adapter.power;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.adapter.AdapterState;
import bt.api.adapter.LeHold;
import bt.api.adapter.PowerRecord.Kind;
import bt.api.adapter.Right;
import bt.core.adapter.context.AdapterConfig;
import bt.core.adapter.context.AdapterContext;
import bt.core.runtime.Futures;
import bt.core.runtime.Whiteboard;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * Decides which state the adapter should rest in, from the stored choice, LE holds, restrictions
 * and pauses, and logs who changed it. On the stack thread.
 */
public final class PowerPolicy {
  private static final String STACK = "the stack";

  private final AdapterContext context;
  private final Lifecycle lifecycle;
  private final ManagerFile file;
  private final Whiteboard.Tracked<LeHold> holds;
  private List<String> holders = List.of();
  private volatile boolean wanted;
  private boolean suspended;
  private boolean ended;

  /** What keeps the adapter OFF for a while, such as a radio test. */
  private Optional<String> pause = Optional.empty();

  public PowerPolicy(AdapterContext context, Lifecycle lifecycle, ManagerFile file) {
    this.context = context;
    this.lifecycle = lifecycle;
    this.file = file;
    this.wanted = context.config().core.autostart() && file.wanted().orElse(true);
    this.holds = context.track(LeHold.class, context.onStack(this::holdsChanged));
  }

  public boolean isWanted() {
    return wanted;
  }

  public void start() {
    if (file.setRunning(true)) {
      file.add(Kind.CRASH, "the process", "it ended without stopping the adapter");
    }
    review(STACK, file.wanted().isPresent() ? "restored at start" : "started");
    holdsChanged();
  }

  /** For good. */
  public CompletableFuture<Void> end() {
    ended = true;
    return Futures.tidied(apply(STACK, "the adapter was removed"), () -> file.setRunning(false));
  }

  public CompletableFuture<Void> turnOn(String who, String reason, boolean quietly) {
    Optional<String> obstacle = obstacle();
    if (obstacle.isPresent()) {
      return Futures.failed(
          pause.isPresent() ? Reason.BUSY : Reason.REFUSED,
          "cannot turn Bluetooth on: " + obstacle.get());
    }
    lifecycle.reconnection.setQuiet(quietly);
    return want(true, who, quietly ? reason + " (quietly)" : reason);
  }

  public CompletableFuture<Void> turnOff(String who, String reason) {
    lifecycle.reconnection.setQuiet(false);
    lifecycle.reconnection.forgetAll();
    return want(false, who, reason);
  }

  public CompletableFuture<Void> setSuspended(boolean suspend, String who, String reason) {
    suspended = suspend;
    return apply(who, reason);
  }

  /** Completes when the adapter is OFF, where it stays until {@link #endPause}. */
  public CompletableFuture<Void> beginPause(String who, String reason) {
    if (pause.isPresent()) {
      throw new BluetoothException(Reason.BUSY, pause.get());
    }
    pause = Optional.of(reason);
    return apply(who, reason);
  }

  public CompletableFuture<Void> endPause(String who, String reason) {
    pause = Optional.empty();
    return apply(who, reason);
  }

  private void holdsChanged() {
    List<String> bundles = holds.entries().stream().map(Whiteboard.Entry::bundle).toList();
    List<String> before = holders;
    holders = bundles;
    Optional<String> newcomer =
        bundles.stream().filter(bundle -> !before.contains(bundle)).findFirst();
    review(
        "bundle " + newcomer.or(() -> before.stream().findFirst()).orElse(""),
        newcomer.isPresent() ? "it holds LE" : "it let go of LE");
  }

  public void settingsChanged() {
    review("the settings", restriction().orElse("they allow it now"));
  }

  /** Why no radio may run at all. */
  public Optional<String> prohibition() {
    return context.config().core.disallowed()
        ? Optional.of("Bluetooth is disallowed (the setting disallowed)")
        : Optional.empty();
  }

  public Map<String, Object> describe() {
    Map<String, Object> described = new LinkedHashMap<>();
    described.put("wanted", wanted ? "on" : "off");
    described.put("suspended", suspended);
    described.put("leHolders", holders);
    described.put("user", file.user());
    described.put("reconnecting", lifecycle.reconnection.describe());
    described.put(
        "log",
        file.log().stream()
            .map(
                line ->
                    Map.of(
                        line.kind().name(),
                        "%s, %s: %s".formatted(line.time(), line.who(), line.reason())))
            .toList());
    return described;
  }

  private CompletableFuture<Void> want(boolean on, String who, String reason) {
    wanted = on;
    suspended = false;
    CompletableFuture<Void> stored = context.thread.adopt(file.setWanted(on));
    return apply(who, reason).thenCompose(unused -> stored);
  }

  /** Unlike a request, this gives a failed adapter no new try. */
  private void review(String who, String reason) {
    if (target() != lifecycle.states.target()) {
      apply(who, reason);
    } else {
      lifecycle.setObstacle(obstacle());
    }
  }

  private CompletableFuture<Void> apply(String who, String reason) {
    AdapterState target = target();
    if (target != lifecycle.states.target()) {
      Kind kind =
          switch (target) {
            case ON -> Kind.ON;
            case BLE_ON -> Kind.LE_ONLY;
            default -> Kind.OFF;
          };
      file.add(kind, who, reason);
    }
    lifecycle.setObstacle(obstacle());
    return lifecycle.request(target);
  }

  private AdapterState target() {
    if (suspended || obstacle().isPresent()) {
      return AdapterState.OFF;
    }
    if (wanted) {
      return AdapterState.ON;
    }
    AdapterConfig config = context.config();
    return holders.stream().anyMatch(bundle -> config.rightsOf(bundle).contains(Right.USE))
        ? AdapterState.BLE_ON
        : AdapterState.OFF;
  }

  private Optional<String> obstacle() {
    return ended
        ? Optional.of("the adapter has been removed")
        : pause.or(this::restriction).or(file::obstacle);
  }

  private Optional<String> restriction() {
    return prohibition().isEmpty() && context.config().core.factory_test()
        ? Optional.of("Bluetooth does not start in factory-test mode (the setting factory.test)")
        : prohibition();
  }
}
