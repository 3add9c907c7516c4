package bt.api.adapter;

import java.util.OptionalInt;
import org.osgi.annotation.versioning.ProviderType;

/** A device that a search found. */
@ProviderType
public interface Sighting {
  Device device();

  /** The signal's strength in dBm, if the controller gave it. */
  OptionalInt rssi();
}
