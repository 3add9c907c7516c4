package bt.core.device;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.adapter.BondState;
import bt.api.adapter.ConnectionPolicy;
import bt.api.adapter.ConnectionState;
import bt.api.adapter.Device;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;

/** A {@link RemoteDevice} at one moment. */
record DeviceSnapshot(
    Address address,
    Optional<String> name,
    Optional<String> alias,
    int deviceClass,
    Set<UUID> uuids,
    Optional<Instant> lastSeen,
    Set<Bearer> bearers,
    BondState bondState,
    Set<Bearer> bonds,
    boolean isConnected,
    Set<String> connectedProfiles,
    Map<String, ConnectionState> connections,
    Map<String, ConnectionPolicy> policies)
    implements Device {}
