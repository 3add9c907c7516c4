package bt.core.adapter.power;

import bt.api.Alarm;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Scheduler;
import bt.api.adapter.AdapterState;
import bt.core.adapter.context.AdapterConfig;
import bt.core.adapter.controller.ControllerSetup.Step;
import bt.core.runtime.Futures;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The seven states. Entering a transition arms its timer and runs its steps; a failure or a timeout
 * unwinds through the turning-off states. It belongs to the stack thread.
 */
final class PowerStates {

  /** What the transitions do. */
  interface Work {
    /** Run in order. When turning off, one that fails does not stop the rest. */
    List<Step> stepsOf(AdapterState transition);

    /** Time is up: fails the profiles that hold the transition up, and says if that frees it. */
    boolean excuse(AdapterState transition);

    /** What the transition is stuck on, and what might cure it. */
    String diagnose();

    /** A turning-off transition is over, finished or not: drops whatever it has left. */
    void force(AdapterState transition);

    void entered(AdapterState from, AdapterState to);

    /** The first failure since the adapter was last as it should be. */
    void crashed(BluetoothException cause);
  }

  private static final int MOST_LOGGED = 4;
  private static final Logger LOG = System.getLogger(PowerStates.class.getName());

  private final Supplier<AdapterConfig> config;
  private final Work work;
  private final Alarm timer;
  private final List<CompletableFuture<Void>> waiting = new ArrayList<>();
  private AdapterState state = AdapterState.OFF;
  private AdapterState target = AdapterState.OFF;

  /** Why the adapter is not as it should be. */
  private @Nullable BluetoothException failure;

  /** Set by a failure, and keeps the adapter off until the next request or try. */
  private boolean heldOff;

  /** The failures of this outage that were logged. */
  private final Set<String> logged = new HashSet<>();

  /** The adapter must reach OFF before it may turn on again. */
  private boolean unwinding;

  /** Counts states, so that the late steps of a transition that was left do nothing. */
  private long epoch;

  PowerStates(Scheduler scheduler, Supplier<AdapterConfig> config, Work work) {
    this.config = config;
    this.work = work;
    this.timer = new Alarm(scheduler);
  }

  AdapterState state() {
    return state;
  }

  AdapterState target() {
    return target;
  }

  Optional<BluetoothException> failure() {
    return Optional.ofNullable(failure);
  }

  boolean isHeldOffByFailure() {
    return heldOff && state == AdapterState.OFF;
  }

  boolean isAtRest() {
    return state == target || isHeldOffByFailure();
  }

  /**
   * Completes when the adapter rests in OFF, BLE_ON or ON. An opposite request that still waits is
   * failed.
   */
  CompletableFuture<Void> request(AdapterState wanted) {
    boolean on = wanted == AdapterState.ON;
    if (on != (target == AdapterState.ON)) {
      settle(
          new BluetoothException(
              Reason.NOT_READY, "a later request turned Bluetooth " + (on ? "on" : "off")));
    }
    target = wanted;
    forgetFailure();
    CompletableFuture<Void> result = new CompletableFuture<>();
    waiting.add(result);
    advance();
    return result;
  }

  /** Goes through OFF, and on again if that is wanted, even after a failure. */
  void restart() {
    forgetFailure();
    unwinding = true;
    advance();
  }

  /** Tries again after a failure, which stays on show until the adapter is as it should be. */
  void retry() {
    heldOff = false;
    advance();
  }

  /**
   * Gives a newer reason why the adapter is not as it should be. One that repeats is not logged.
   */
  void explain(BluetoothException cause) {
    failure = cause;
    if (logged.size() < MOST_LOGGED && logged.add(String.valueOf(cause.getMessage()))) {
      // The doctor shows the failures of its probe itself.
      LOG.log(config.get().isProbe() ? Level.DEBUG : Level.ERROR, cause.getMessage());
    }
  }

  /** Starts the time limit of BLE_TURNING_ON afresh, with this much more, for loading firmware. */
  void extendStart(Duration extra) {
    if (state == AdapterState.BLE_TURNING_ON) {
      timer.set(config.get().limitOf(state).plus(extra), () -> expire(true));
    }
  }

  /** The controller is of no more use. Once the adapter is unwinding, that is no news. */
  void fail(BluetoothException cause) {
    if (state == AdapterState.OFF) {
      return;
    }
    if (!unwinding && target != AdapterState.OFF) {
      if (failure == null) {
        work.crashed(cause);
      }
      heldOff = true;
      explain(
          state == AdapterState.ON || state == AdapterState.BLE_ON
              ? new BluetoothException(
                  cause.reason(), "Bluetooth went off: " + cause.getMessage(), cause)
              : cause.during("turn Bluetooth on"));
    }
    unwinding = true;
    switch (state) {
      case BLE_TURNING_ON -> enter(AdapterState.BLE_TURNING_OFF);
      case TURNING_ON -> enter(AdapterState.TURNING_OFF);
      default -> advance();
    }
  }

  /** From a state of rest, takes the next step towards the wanted one. */
  private void advance() {
    unwinding &= state != AdapterState.OFF;
    AdapterState goal = heldOff || unwinding ? AdapterState.OFF : target;
    if (state == goal) {
      settle(heldOff ? failure : null);
      return;
    }
    switch (state) {
      case OFF -> enter(AdapterState.BLE_TURNING_ON);
      case BLE_ON ->
          enter(goal == AdapterState.ON ? AdapterState.TURNING_ON : AdapterState.BLE_TURNING_OFF);
      case ON -> enter(AdapterState.TURNING_OFF);
      default -> {}
    }
  }

  private void forgetFailure() {
    failure = null;
    heldOff = false;
    logged.clear();
  }

  private void enter(AdapterState next) {
    AdapterState previous = state;
    timer.cancel();
    epoch++;
    state = next;
    if (next == target && !heldOff && !unwinding) {
      forgetFailure();
    }
    work.entered(previous, next);
    if (next == AdapterState.OFF || next == AdapterState.BLE_ON || next == AdapterState.ON) {
      advance();
    } else {
      timer.set(config.get().limitOf(next), () -> expire(true));
      run(work.stepsOf(next).iterator(), epoch);
    }
  }

  private void run(Iterator<Step> steps, long startedIn) {
    if (!steps.hasNext()) {
      finish();
      return;
    }
    Futures.attempt(() -> steps.next().get().thenRun(() -> {}))
        .whenComplete(
            (value, cause) -> {
              if (epoch != startedIn) {
                return;
              }
              if (cause != null && !isTurningOff()) {
                fail(BluetoothException.from(cause));
              } else {
                run(steps, startedIn);
              }
            });
  }

  private void finish() {
    if (isTurningOff()) {
      epoch++;
      work.force(state);
    }
    enter(
        switch (state) {
          case TURNING_ON -> AdapterState.ON;
          case BLE_TURNING_OFF -> AdapterState.OFF;
          default -> AdapterState.BLE_ON;
        });
  }

  private void expire(boolean mayExcuse) {
    Duration limit = config.get().limitOf(state);
    if (mayExcuse && work.excuse(state)) {
      timer.set(limit, () -> expire(false));
      return;
    }
    String message =
        "%s took more than %d ms (%s): %s"
            .formatted(state, limit.toMillis(), AdapterConfig.limitKey(state), work.diagnose());
    if (!isTurningOff()) {
      fail(new BluetoothException(Reason.TIMEOUT, message));
      return;
    }
    LOG.log(unwinding ? Level.DEBUG : Level.WARNING, message);
    // The controller's state is unknown now, and only a reset can mend that.
    unwinding = true;
    finish();
  }

  private boolean isTurningOff() {
    return state == AdapterState.TURNING_OFF || state == AdapterState.BLE_TURNING_OFF;
  }

  private void settle(@Nullable BluetoothException cause) {
    List<CompletableFuture<Void>> results = List.copyOf(waiting);
    waiting.clear();
    for (CompletableFuture<Void> result : results) {
      if (cause == null) {
        result.complete(null);
      } else {
        result.completeExceptionally(cause);
      }
    }
  }
}
