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

  /** The adapter's power, log, user and test modes, for the same caller. */
  AdapterManager manager();

  /**
   * The same adapter, for a bundle that serves others, as the console does. Calls are logged under
   * the caller's name, and get only the rights that both have.
   */
  Adapter actingFor(Caller caller);

  /** The adapter's state and properties at this moment. */
  AdapterStatus status();

  /**
   * A live view of the settings. Change them through {@code bt.api.manage.Configuration}, or
   * Configuration Admin.
   */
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

  /** Ends a pairing that either side began, and drops its link. Fails if none is under way. */
  CompletableFuture<Void> cancelPairing(Address address);

  /** Disconnects the device and forgets it, with all that profiles stored for it. */
  CompletableFuture<Void> unpair(Address address);

  /**
   * Connects the profiles that both sides have, on either bearer. On Classic it pairs first if need
   * be. Fails if none connects, except that a device that has been met on LE alone, and for which
   * no profile applies, gets just a link. Its link stays until either side ends it.
   */
  CompletableFuture<Void> connect(Address address);

  /** Disconnects every profile, then the link. */
  CompletableFuture<Void> disconnect(Address address);

  /**
   * Connects one profile, on its bearer. Fails with the reason if it is forbidden, if the device
   * lacks its service, or if the limit on audio devices is reached.
   */
  CompletableFuture<Void> connect(Address address, String profile);

  /** Disconnects one profile, and leaves the link. */
  CompletableFuture<Void> disconnect(Address address, String profile);

  /** Stores a name of our own for a device, of up to 248 characters. Empty text removes it. */
  CompletableFuture<Void> setAlias(Address address, String alias);

  /**
   * Stores a policy, also for a device that is not bonded, and disconnects what it forbids. {@link
   * ConnectionPolicy#ALL_PROFILES} replaces all of the device's policies. A device for which
   * everything is forbidden gets no link at all.
   */
  CompletableFuture<Void> setPolicy(Address address, String profile, ConnectionPolicy policy);

  /** The inner state and counters of the core and each profile, for people: its form may change. */
  CompletableFuture<Map<String, Object>> dump();
}
