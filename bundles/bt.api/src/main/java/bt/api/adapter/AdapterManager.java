package bt.api.adapter;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Decides whether an adapter runs, and for whom. The core publishes one for each adapter before it
 * first turns that on, and it answers whatever the adapter's state. {@link AdapterStatus#failure}
 * says why Bluetooth is not starting.
 *
 * <p>Each bundle gets its own view, so the log and the {@link Right rights} know who calls. What
 * changes something needs {@link Right#ADMINISTER}.
 */
@ProviderType
public interface AdapterManager {
  /** The user at the first start. */
  String OWNER = "owner";

  /** The user whose bonds are erased when another takes over. */
  String GUEST = "guest";

  /** Whether Bluetooth is wanted on. This is stored, and restored at the next start. */
  boolean isWanted();

  /**
   * Turns Bluetooth on, by the rules of {@link Adapter#enable}. A caller without the right goes to
   * the {@link PowerConsent}.
   *
   * @param reason for the log
   */
  CompletableFuture<Void> enable(String reason);

  /**
   * Like {@link #enable}, but the adapter connects to no device by itself until it is next turned
   * on or off.
   */
  CompletableFuture<Void> enableQuietly(String reason);

  /** Turns Bluetooth off, by the same rules. An {@link LeHold} keeps the adapter in BLE_ON. */
  CompletableFuture<Void> disable(String reason);

  /**
   * Takes the adapter all the way to OFF, as for a shutdown, without changing what is wanted. It
   * stays there until {@link #resume}, {@link #enable} or {@link #disable}.
   */
  CompletableFuture<Void> suspend(String reason);

  /** Ends a suspension, and completes when the adapter is in the wanted state. */
  CompletableFuture<Void> resume();

  /** The last 32 changes of power and the last 32 crashes, oldest first. It outlives restarts. */
  List<PowerRecord> log();

  /** Whose bonds and settings are in force. */
  String user();

  /**
   * Takes the adapter through OFF, and brings it back with this user's bonds and settings. A
   * setting {@code user.NAME.KEY} takes the place of {@code KEY} for that user.
   *
   * @param name up to 32 letters, digits, dashes and underscores, in any letter case
   */
  CompletableFuture<Void> switchUser(String name);

  /** Needs {@link Right#USE}. */
  CompletableFuture<Activity> activity();

  /** Takes the adapter to OFF, and gives the controller to a test until {@link #endTest}. */
  CompletableFuture<Void> startTest(RadioTest test);

  /**
   * Ends the test, and lets the adapter return. Gives the packets that a receiver counted, or 0.
   */
  CompletableFuture<Integer> endTest();
}
