package bt.core.adapter.power;

import bt.api.Alarm;
import bt.api.Backoff;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.adapter.AdapterState;
import bt.core.adapter.context.AdapterContext;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Brings the adapter back after a failure, for as long as it is wanted. It stays OFF until its
 * transport opens, so a controller that is away causes no events. On the stack thread.
 */
final class ControllerRecovery {
  static final Duration FIRST_PAUSE = Duration.ofMillis(100);

  /** For a controller that is away or silent, and may be back at any moment. */
  private static final Backoff WHILE_ABSENT = new Backoff(FIRST_PAUSE, Duration.ofMillis(500));

  private static final Backoff AFTER_FAULTS = new Backoff(FIRST_PAUSE, Duration.ofSeconds(30));

  /** An adapter that ran for this long begins afresh with its pauses. */
  static final Duration HEALTHY = Duration.ofMinutes(1);

  private final AdapterContext context;
  private final PowerStates states;
  private final Runnable changed;
  private final Alarm timer;
  private @Nullable PowerCycle prepared;
  private boolean waiting;
  private int absences;
  private int faults;
  private long lastTry;

  ControllerRecovery(AdapterContext context, PowerStates states, Runnable changed) {
    this.context = context;
    this.states = states;
    this.changed = changed;
    this.timer = new Alarm(context.thread, this::tryTransport);
  }

  /** Follows the states and the settings. */
  void review() {
    boolean needed =
        states.isHeldOffByFailure()
            && context.config().core.recovery()
            && context.transport().isPresent();
    if (needed && !waiting) {
      pause(states.failure().filter(ControllerRecovery::isAbsence).isPresent());
    } else if (!needed) {
      timer.cancel();
      if (states.isHeldOffByFailure() || states.target() == AdapterState.OFF) {
        discard();
      }
    }
    waiting = needed;
  }

  /** The cycle for a power-on: one whose transport is open already, if there is one. */
  PowerCycle takeCycle() {
    PowerCycle next = prepared;
    if (next == null || !next.isCurrent()) {
      discard();
      return newCycle();
    }
    prepared = null;
    return next;
  }

  private static boolean isAbsence(BluetoothException cause) {
    return cause.reason() == Reason.DISCONNECTED || cause.reason() == Reason.TIMEOUT;
  }

  private void pause(boolean absent) {
    if (context.thread.nanos() - lastTry > HEALTHY.toNanos()) {
      absences = 0;
      faults = 0;
    }
    // The count stops where the pause does.
    absences = Math.min(absences, Byte.MAX_VALUE);
    timer.set(absent ? WHILE_ABSENT.after(absences++) : AFTER_FAULTS.after(faults++));
  }

  private PowerCycle newCycle() {
    return new PowerCycle(context, states::fail, changed);
  }

  private void tryTransport() {
    lastTry = context.thread.nanos();
    PowerCycle next = newCycle();
    prepared = next;
    Duration limit = context.config().limitOf(AdapterState.BLE_TURNING_ON);
    context
        .thread
        .deadline(next.open(), limit, "the transport to open")
        .whenComplete(
            (value, failure) -> {
              if (next.equals(prepared)) {
                tried(failure);
              }
            });
  }

  private void tried(@Nullable Throwable failure) {
    if (failure == null) {
      states.retry();
      return;
    }
    discard();
    BluetoothException cause = BluetoothException.from(failure);
    states.explain(cause.during("turn Bluetooth on"));
    pause(isAbsence(cause));
    changed.run();
  }

  private void discard() {
    PowerCycle unwanted = prepared;
    prepared = null;
    if (unwanted != null) {
      unwanted.close();
    }
  }
}
