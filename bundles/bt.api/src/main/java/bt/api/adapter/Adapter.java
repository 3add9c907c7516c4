package bt.api.adapter;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.Settings;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.osgi.annotation.versioning.ProviderType;

/**
 * One controller and the stack on it. The core publishes one of these services for each
 * configuration of the factory {@value #FACTORY_PID}; that configuration holds the adapter's
 * settings.
 *
 * <p>Any thread may call. Futures fail with {@link bt.api.BluetoothException}, and never complete
 * on the stack's own thread.
 */
@ProviderType
public interface Adapter {
  /** The Configuration Admin factory of adapters. A configuration's name is the adapter's id. */
  String FACTORY_PID = "bt.adapter";

  /**
   * The service property that holds an adapter's id. Adapters and what their profiles publish carry
   * it. An application's service that carries it serves that adapter alone, otherwise all of them.
   */
  String ID = "bt.adapter";

  /** The id of the adapter that {@code bt run} makes. */
  String DEFAULT_ID = "default";

  /** The framework property that names the folder for the store and the user's files. */
  String HOME = "bt.home";

  /** The name of its configuration, and the value of the service property {@link #ID}. */
  String id();

  /** The adapter's state and properties at this moment. */
  AdapterStatus status();

  /** A live view of the settings. Change them through Configuration Admin. */
  Settings settings();

  /**
   * Turns the adapter on. A request made during a transition is kept, and the last one wins: the
   * future of one that is overtaken fails.
   */
  CompletableFuture<Void> enable();

  /** Turns the adapter off, by the same rules as {@link #enable}. */
  CompletableFuture<Void> disable();

  /** Is discoverable and accepts new pairings for the given time. Zero closes the window. */
  CompletableFuture<Void> openPairingWindow(Duration length);

  /**
   * Looks for Classic devices for the given time, at most 60 s, then asks for the names it lacks.
   * Each device is reported once. Cancelling the future ends the search.
   */
  CompletableFuture<Void> inquire(Duration length, Consumer<Sighting> found);

  /** The devices that are bonded, connected or were recently found. */
  List<Device> devices();

  /**
   * A private address that a device had when it was paired gives that device, under its identity.
   */
  Optional<Device> device(Address address);

  /** Bonds with the device, unless it is bonded. When the future completes, the bond is on disk. */
  CompletableFuture<Void> pair(Address address);

  /**
   * Bonds on a given bearer. Without one, {@link #pair(Address)} and {@link #connect} take LE for a
   * device that has been met on LE alone, and otherwise Classic.
   */
  CompletableFuture<Void> pair(Address address, Bearer bearer);

  /** Disconnects the device and forgets it, with all that profiles stored for it. */
  CompletableFuture<Void> unpair(Address address);

  /**
   * Connects the profiles that both sides have, pairing first if need be. Fails if none connects.
   * On LE it makes a link, without pairing, that stays until either side ends it.
   */
  CompletableFuture<Void> connect(Address address);

  /** Disconnects every profile, then the link. */
  CompletableFuture<Void> disconnect(Address address);

  /** The inner state and counters of the core and each profile, for people: its form may change. */
  CompletableFuture<Map<String, Object>> dump();
}
