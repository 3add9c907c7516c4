package bt.api.le;

import bt.api.BluetoothException;
import bt.api.adapter.Adapter;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * Publish one to scan. An adapter scans for as long as it has any, through connections, failures
 * and restarts. Each is called in order on a thread that no other waits for; one that falls more
 * than 1,024 reports behind loses the newest.
 */
@ConsumerType
@FunctionalInterface
public interface ScanListener {
  /** Called for every packet that passes the filter, repeats included. */
  void found(Adapter adapter, ScanReport report);

  /** Must not change while the listener is published. */
  default ScanFilter filter() {
    return ScanFilter.ANY;
  }

  /** Whether to ask devices for their scan responses. The scan is active if any listener's is. */
  default boolean isActive() {
    return true;
  }

  /** The adapter cannot scan. If its controller has LE, it keeps trying. */
  default void failed(Adapter adapter, BluetoothException cause) {}
}
