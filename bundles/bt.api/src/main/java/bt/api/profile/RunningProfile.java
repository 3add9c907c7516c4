package bt.api.profile;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.Address;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ConsumerType;

/** A profile on one adapter. Every method is called on the profile's thread and must not block. */
@ConsumerType
public interface RunningProfile {
  /**
   * Whether {@link #connect} applies to a device that offers these services. For an LE profile they
   * are those that it advertises or lists through GATT.
   */
  default boolean connectsTo(Set<UUID> peerServices) {
    return false;
  }

  /**
   * For an LE profile that can find out which services a connected device offers, as GATT can. The
   * core passes them to the other profiles' {@link #connectsTo}.
   */
  default CompletableFuture<Set<UUID>> discoverServices(Address device) {
    return CompletableFuture.failedFuture(new UnsupportedOperationException());
  }

  /**
   * Connects to the device, or does nothing if it is connected. The core connects a device's
   * profiles one after another, in the order of their names, and gives each 30 s.
   */
  default CompletableFuture<Void> connect(Address device) {
    return completedFuture(null);
  }

  /** Takes leave of the device, if it is connected. The core drops the link within 2 s. */
  default CompletableFuture<Void> disconnect(Address device) {
    return completedFuture(null);
  }

  /** The adapter's settings have changed. */
  default void settingsChanged() {}

  /**
   * The last call. What was sent here still goes out; then the core releases all that the profile
   * borrowed, so only what it got elsewhere needs closing.
   */
  default void stop() {}

  /**
   * Whether this is a good moment for {@link #handOver}. The core asks after each callback, and
   * waits for at most 1 s. Say no while a future from the context is open: it will never complete.
   */
  default boolean isReadyToHandOver() {
    return true;
  }

  /**
   * For a profile that does not {@link ProfileContext#keep keep} its state, which is simpler. Its
   * bundle is being updated: writes all that the next version needs, changing nothing. Timers do
   * not carry over, so write the times that they wait for. If the whole family gives a handover,
   * {@link #retire} follows. Otherwise {@link #stop} does, and the core connects the successor to
   * the same devices.
   */
  default Optional<Handover> handOver() {
    return Optional.empty();
  }

  /**
   * The last call, in place of {@link #stop}, when another version carries on. Close what did not
   * come from the context and is this version's alone, such as its threads. Nothing can be sent,
   * but a guard can still {@link Guarded#tell tell} a service.
   */
  default void retire() {}

  /**
   * Whether {@link #takeOver} can read this format. Unless the whole family can, the old channels
   * are closed, and the core connects the profile to the same devices.
   */
  default boolean readsHandover(int version) {
    return false;
  }

  /**
   * Carries on from the predecessor. It comes after {@link Profile#start} and before any callback,
   * first to shared objects and then to their users. Until it has returned, nothing that the
   * profile asked of its context takes effect; if it throws, the update is rolled back. Say again
   * which devices are {@link ProfileContext#setConnected connected}.
   */
  default void takeOver(Inheritance inheritance) {}

  /** The profile's state as strings, numbers, booleans, lists and maps. */
  default Map<String, Object> dump() {
    return Map.of();
  }
}
