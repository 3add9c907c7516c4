package bt.api.profile;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.Address;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ConsumerType;

/** A profile on one adapter. Every method is called on the profile's thread and must not block. */
@ConsumerType
public interface RunningProfile {
  /** Whether {@link #connect} applies to a device that offers these services. */
  default boolean connectsTo(Set<UUID> peerServices) {
    return false;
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

  /** The profile's state as strings, numbers, booleans, lists and maps. */
  default Map<String, Object> dump() {
    return Map.of();
  }
}
