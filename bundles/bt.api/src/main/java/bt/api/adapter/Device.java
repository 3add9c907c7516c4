package bt.api.adapter;

import bt.api.Address;
import bt.api.Bearer;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.osgi.annotation.versioning.ProviderType;

/** A remote device at one moment. */
@ProviderType
public interface Device {
  /** Its identity address if a bond gave one, otherwise the address that it uses on the air. */
  Address address();

  /** As the device gave it: pass it through {@link bt.api.io.Text#printable} to show it. */
  Optional<String> name();

  /** The class of device, or 0 if it is not known. */
  int deviceClass();

  /** The services that it was last seen to offer. */
  Set<UUID> uuids();

  /** The bearers on which it has been met. */
  Set<Bearer> bearers();

  /** BONDED if it has a bond on either bearer. */
  BondState bondState();

  /** The bearers for which it has a bond. */
  Set<Bearer> bonds();

  /** Whether a link to it is up. */
  boolean isConnected();

  /** The names of our profiles that are connected to it. */
  Set<String> connectedProfiles();

  /** The name that {@link Adapter#setAlias} gave it. */
  Optional<String> alias();

  /** When it was last linked or heard, to the minute. */
  Optional<Instant> lastSeen();

  /** The policies that were set, by profile. */
  Map<String, ConnectionPolicy> policies();

  /** The policy in force for a profile. */
  default ConnectionPolicy policy(String profile) {
    return policies()
        .getOrDefault(
            profile,
            policies().getOrDefault(ConnectionPolicy.ALL_PROFILES, ConnectionPolicy.AUTO_CONNECT));
  }

  /** The profiles that are not DISCONNECTED. One is CONNECTING only while our side connects it. */
  Map<String, ConnectionState> connections();

  default ConnectionState connectionState(String profile) {
    return connections().getOrDefault(profile, ConnectionState.DISCONNECTED);
  }
}
