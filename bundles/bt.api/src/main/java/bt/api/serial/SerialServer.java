package bt.api.serial;

import bt.api.BluetoothException;
import java.util.OptionalInt;
import java.util.UUID;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * A serial port that an application offers by publishing this service. It gets an SDP record and an
 * RFCOMM channel. Withdrawing it leaves its connections open.
 *
 * <p>Its methods are called one at a time, on any thread, and should return soon. One that blocks
 * is named in the log and harms only this server, which gets no connections until it returns. The
 * UUID, name and channel must not change while it is published.
 */
@ConsumerType
public interface SerialServer {
  /** The service class by which peers find it. */
  default UUID uuid() {
    return SerialPorts.SERIAL_PORT;
  }

  /** The name in its SDP record, which is cut to 248 bytes of UTF-8. */
  String name();

  /**
   * Its channel, from 1 to {@value SerialPorts#LAST_CHANNEL}. By default it gets the lowest free
   * one, which it keeps across an update of the profile.
   */
  default OptionalInt channel() {
    return OptionalInt.empty();
  }

  /**
   * A peer has connected. Give the connection to a thread of your own, and close it in the end. If
   * this throws, the connection is closed.
   */
  void accepted(SerialConnection connection);

  /** Peers can now connect. It is said again whenever the profile has restarted or been updated. */
  default void listening(int channel) {}

  /** It cannot have a channel. If one becomes free for it, {@link #listening} follows. */
  default void notListening(BluetoothException cause) {}
}
