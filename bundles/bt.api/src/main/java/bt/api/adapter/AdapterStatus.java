package bt.api.adapter;

import bt.api.Address;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.osgi.annotation.versioning.ProviderType;

/** An adapter at one moment. */
@ProviderType
public interface AdapterStatus {
  AdapterState state();

  /** The controller's address, once it has been read. */
  Optional<Address> address();

  /** The name that other devices see. */
  String name();

  /** The class of device, with the service bits of the running profiles. */
  int deviceClass();

  /** The service UUIDs that the running profiles advertise. */
  List<UUID> uuids();

  ScanMode scanMode();

  /** Every profile that is installed or named by the {@code profiles} setting, by name. */
  List<ProfileStatus> profiles();

  /** Why the adapter went off, or did not come on, against its orders. */
  Optional<String> failure();

  /**
   * The profiles that are not DISCONNECTED, each {@link ConnectionState#ofAll over all} devices.
   */
  Map<String, ConnectionState> connections();

  /** The adapter as a whole, over all profiles and devices. */
  default ConnectionState connectionState() {
    return ConnectionState.ofAll(connections().values());
  }
}
