package bt.api.le;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.Registration;
import bt.api.Watchable;
import bt.api.adapter.Adapter;
import java.time.Duration;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * Publish one to advertise, for as long as it is published: through connections and restarts. Where
 * there are more than the controller has sets, they take turns. Tell the watchers when an answer
 * changes. No method may block.
 */
@ConsumerType
@FunctionalInterface
public interface Advertisement extends Watchable {
  /**
   * The fields. The core puts the flags (3 bytes) before those of a connectable advertisement that
   * has none. More than 31 bytes in all need extended advertising, which holds 251, or a few less
   * if it is connectable.
   */
  AdvertisingData data();

  /** More fields, for scanners that ask. */
  default AdvertisingData scanResponse() {
    return AdvertisingData.EMPTY;
  }

  /** Whether a central may connect in answer to it. */
  default boolean isConnectable() {
    return true;
  }

  /** From 20 ms to 10.24 s. */
  default Duration interval() {
    return Duration.ofMillis(100);
  }

  /** It is on the air, from this address. Called again when its data or the address changes. */
  default void started(Adapter adapter, Address address) {}

  /** It is not on the air. If the cause may pass, the adapter keeps trying. */
  default void failed(Adapter adapter, BluetoothException cause) {}

  @Override
  default Registration watch(Runnable watcher) {
    return () -> {};
  }
}
