package bt.api.gatt;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.SecurityLevel;
import java.util.Optional;
import java.util.UUID;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * Publish one to get a characteristic's notifications or indications. It stands for as long as it
 * is published: the stack connects, and subscribes again after a lost link, a changed database or a
 * restart of the adapter. No method may block.
 */
@ConsumerType
public interface GattSubscription {
  /** Must not change while the subscription is published, nor may the UUIDs or the security. */
  Address device();

  UUID characteristic();

  /** The service to look in, if the device has the characteristic in several. */
  default Optional<UUID> service() {
    return Optional.empty();
  }

  /**
   * What the link must have. The stack raises it to this before it subscribes, and drops values
   * that came on less. Without it, the device alone decides what needs protection.
   */
  default SecurityLevel security() {
    return SecurityLevel.OPEN;
  }

  /** One notified or indicated value. */
  void received(byte[] value);

  /** Values are now on their way. Called after each interruption too. */
  default void subscribed() {}

  /** Values have stopped, or could not start. The stack tries again when that may help. */
  default void interrupted(BluetoothException cause) {}
}
