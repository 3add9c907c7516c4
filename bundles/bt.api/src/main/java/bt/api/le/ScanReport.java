package bt.api.le;

import bt.api.Address;
import java.util.OptionalInt;
import org.osgi.annotation.versioning.ProviderType;

/** One advertisement or scan response, with the latest of the other from the same device. */
@ProviderType
public interface ScanReport {
  /** The kinds of address (Core 5.4, Vol 6, Part B, 1.3). */
  enum AddressType {
    /** Assigned for good, from the IEEE's ranges. */
    PUBLIC,
    /** Random, and kept at least until the device restarts. */
    STATIC,
    /** Private and changing. Those who have the device's identity key can tell whose it is. */
    RESOLVABLE,
    /** Private and changing, and nobody can tell whose it is. */
    NON_RESOLVABLE
  }

  /**
   * The device's identity if it is bonded, whatever private address it used; else as on the air.
   */
  Address address();

  /** The kind of {@link #address}. */
  AddressType addressType();

  /** In dBm, if the controller gave it. */
  OptionalInt rssi();

  boolean isConnectable();

  /** The fields that the device sends unasked. */
  AdvertisingData advertisement();

  /** Empty until the device has answered an active scan. */
  AdvertisingData scanResponse();

  /** The fields of both. */
  default AdvertisingData data() {
    return advertisement().plus(scanResponse());
  }
}
