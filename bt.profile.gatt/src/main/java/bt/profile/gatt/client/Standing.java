package bt.profile.gatt.client;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.SecurityLevel;
import bt.api.gatt.GattSubscription;
import bt.api.profile.ProfileContext;
import bt.profile.gatt.att.Types;
import bt.profile.gatt.work.Fields;
import bt.profile.gatt.work.Lane;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** A published {@link GattSubscription}: it holds its device's link, and hears through a lane. */
final class Standing {
  private static final Duration LONGEST_PAUSE = Duration.ofMinutes(1);

  final Address device;
  final UUID characteristic;
  final Optional<UUID> service;
  final SecurityLevel security;

  private final ProfileContext context;
  private final GattSubscription listener;
  private final Lane lane;
  private @Nullable Registration hold;
  private Registration timer = () -> {};
  private boolean flowing;
  private boolean gathering;
  private String complaint = "";
  private int failures;
  private volatile boolean withdrawn;

  /** Throws whatever the listener does. */
  Standing(ProfileContext context, Executor workers, GattSubscription listener) {
    this.context = context;
    this.listener = listener;
    device = Objects.requireNonNull(listener.device(), "no device");
    characteristic = Objects.requireNonNull(listener.characteristic(), "no characteristic");
    service = Objects.requireNonNull(listener.service(), "no service");
    security = Objects.requireNonNull(listener.security(), "no security");
    lane = new Lane(workers, "the subscription to " + this);
    seek();
  }

  long identity() {
    return Fields.identity(listener);
  }

  /** The listener has heard from the predecessor that it is subscribed. */
  void resume() {
    flowing = true;
  }

  void linked() {
    timer.close();
    hold();
  }

  /** Pauses before the next link if links keep failing, as when pairing is refused. */
  void unlinked(BluetoothException cause, boolean bonded) {
    if (flowing || complaint.isEmpty()) {
      interrupted(cause);
    }
    // The core stops connecting to a device that has lost its key, and a new hold would undo that.
    if (failures > 1 && !bonded) {
      release();
      timer = context.scheduler().schedule(pause(), this::seek);
    }
  }

  /** Doubles with each failure in a row. */
  Duration pause() {
    Duration doubled = Duration.ofSeconds(1L << Math.min(failures, Byte.SIZE));
    return doubled.compareTo(LONGEST_PAUSE) < 0 ? doubled : LONGEST_PAUSE;
  }

  void subscribed() {
    failures = 0;
    complaint = "";
    flowing = lane.offer(unlessWithdrawn(listener::subscribed));
  }

  void received(byte[] value) {
    if (!flowing) {
      subscribed();
    }
    if (flowing && lane.hasRoom()) {
      lane.gather(unlessWithdrawn(() -> listener.received(value.clone())));
      if (!gathering) {
        // Behind the packets that wait for this thread, so that their values share one wake-up.
        gathering = true;
        context.execute(this::flush);
      }
      return;
    }
    context.count("values-unheard");
    interrupted(new BluetoothException(Reason.BUSY, Lane.LIMIT + " values wait for the listener"));
  }

  /** Lets the listener have the values that were gathered. */
  void flush() {
    gathering = false;
    lane.start();
  }

  void failed(BluetoothException cause) {
    failures++;
    interrupted(cause);
  }

  /** The same complaint is made only once in a row. */
  void interrupted(BluetoothException cause) {
    BluetoothException explained = cause.during("follow " + this);
    String message = String.valueOf(explained.getMessage());
    if (!message.equals(complaint) && (flowing || lane.hasRoom())) {
      lane.add(unlessWithdrawn(() -> listener.interrupted(explained)));
    }
    complaint = message;
    flowing = false;
  }

  void withdraw() {
    withdrawn = true;
    timer.close();
    release();
  }

  Map<String, Object> dump() {
    return Map.of(
        "address",
        device.toString(),
        "uuid",
        Types.show(characteristic),
        "subscribed",
        flowing,
        "failure",
        complaint);
  }

  @Override
  public String toString() {
    return Types.show(characteristic) + " of " + device;
  }

  private void hold() {
    if (hold == null) {
      hold = context.holdLeLink(device);
    }
  }

  private void release() {
    if (hold != null) {
      hold.close();
      hold = null;
    }
  }

  private void seek() {
    hold();
    timer =
        context
            .scheduler()
            .schedule(CallQueue.CONNECT_LIMIT, () -> interrupted(CallQueue.unreachable()));
  }

  private Runnable unlessWithdrawn(Runnable call) {
    return () -> {
      if (!withdrawn) {
        call.run();
      }
    };
  }
}
