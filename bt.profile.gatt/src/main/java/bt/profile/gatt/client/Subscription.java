package bt.profile.gatt.client;

import static java.util.Objects.requireNonNull;

import bt.api.Address;
import bt.api.Alarm;
import bt.api.Backoff;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.SecurityLevel;
import bt.api.gatt.GattSubscription;
import bt.api.profile.Guarded;
import bt.api.profile.ProfileContext;
import bt.api.state.Kept;
import bt.api.state.Restorable;
import bt.profile.gatt.att.Types;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A published {@link GattSubscription}: it holds its device's link, and tells its listener. */
final class Subscription implements Restorable {
  static final Duration CONNECT_LIMIT = Duration.ofSeconds(20);

  private static final Backoff PAUSES = new Backoff(Duration.ofSeconds(1), Duration.ofMinutes(1));

  /** The guard's last place is for saying that values were lost. */
  private static final int LIMIT = Guarded.QUEUE_LIMIT - 1;

  /** What a listener wants. Listeners go by identity, as their {@code equals} is not guarded. */
  record Target(
      GattSubscription listener,
      Address device,
      UUID characteristic,
      Optional<UUID> service,
      SecurityLevel security) {
    /** Runs the application's code. */
    static Target of(GattSubscription listener) {
      return new Target(
          listener,
          requireNonNull(listener.device(), "no device"),
          requireNonNull(listener.characteristic(), "no characteristic"),
          requireNonNull(listener.service(), "no service"),
          requireNonNull(listener.security(), "no security"));
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Target that && listener == that.listener;
    }

    @Override
    public int hashCode() {
      return System.identityHashCode(listener);
    }
  }

  private final ProfileContext context;
  private final Target target;
  private final Guarded<GattSubscription> listener;

  /** Ends a pause between links or, during a search, reports the device as absent. */
  private final @Kept Alarm alarm;

  private @Kept boolean pausing;
  private @Kept boolean flowing;
  private @Kept String complaint = "";
  private @Kept int failures;
  private @Nullable Registration hold;
  private volatile boolean withdrawn;

  Subscription(ProfileContext context, Target target) {
    this.context = context;
    this.target = target;
    listener = context.guard(target.listener(), "the subscription to " + this);
    alarm = new Alarm(context.scheduler(), this::ring);
  }

  static BluetoothException unreachable() {
    return new BluetoothException(
        Reason.TIMEOUT, "no link within 20 s: it is off, out of range or connected elsewhere");
  }

  @Override
  public void restored() {
    setPausing(pausing);
  }

  Target target() {
    return target;
  }

  void seek() {
    setPausing(false);
    alarm.set(CONNECT_LIMIT);
  }

  void linked() {
    setPausing(false);
    alarm.cancel();
  }

  /** Pauses before the next link if links keep failing, as when pairing is refused. */
  void unlinked(BluetoothException cause, boolean bonded) {
    if (flowing || complaint.isEmpty()) {
      interrupted(cause);
    }
    // The core stops connecting to a device that has lost its key, and a new hold would undo that.
    if (failures > 1 && !bonded) {
      setPausing(true);
      alarm.set(pause());
    }
  }

  /** Doubles with each failure in a row. */
  Duration pause() {
    return PAUSES.after(failures);
  }

  void subscribed() {
    failures = 0;
    complaint = "";
    flowing = listener.waiting() < LIMIT && tell(GattSubscription::subscribed);
  }

  /** The listener gets the array itself. */
  void received(byte[] value, SecurityLevel link) {
    if (!link.meets(target.security())) {
      context.count("values-unprotected");
      return;
    }
    if (!flowing) {
      subscribed();
    }
    if (!flowing || listener.waiting() >= LIMIT || !tell(same -> same.received(value))) {
      context.count("values-unheard");
      interrupted(new BluetoothException(Reason.BUSY, LIMIT + " values wait for the listener"));
    }
  }

  void failed(BluetoothException cause) {
    failures++;
    interrupted(cause);
  }

  /** The same complaint is made only once in a row. */
  void interrupted(BluetoothException cause) {
    BluetoothException explained = cause.during("follow " + this);
    String message = String.valueOf(explained.getMessage());
    if (!message.equals(complaint) && (flowing || listener.waiting() < LIMIT)) {
      tell(same -> same.interrupted(explained));
    }
    complaint = message;
    flowing = false;
  }

  void withdraw() {
    withdrawn = true;
    alarm.cancel();
    setPausing(true);
  }

  Map<String, Object> dump() {
    return Map.of(
        "address",
        target.device().toString(),
        "uuid",
        Types.show(target.characteristic()),
        "subscribed",
        flowing,
        "failure",
        complaint);
  }

  @Override
  public String toString() {
    return Types.show(target.characteristic()) + " of " + target.device();
  }

  private void ring() {
    if (pausing) {
      seek();
    } else {
      interrupted(unreachable());
    }
  }

  /** The link is held except during a pause. */
  private void setPausing(boolean pause) {
    pausing = pause;
    if (!pause && hold == null) {
      hold = context.holdLeLink(target.device());
    } else if (pause && hold != null) {
      hold.close();
      hold = null;
    }
  }

  private boolean tell(Consumer<GattSubscription> call) {
    return listener.tell(
        same -> {
          if (!withdrawn) {
            call.accept(same);
          }
        });
  }
}
