package bt.api.manage;

import bt.api.Address;
import bt.api.Watchable;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Which device gets the audio, for songs and calls alike. The core publishes one for each adapter.
 * An {@link bt.api.profile.BluetoothProfile#audio audio profile} serves the first device of {@link
 * #inTurn} that it is connected to. Safe on any thread.
 */
@ProviderType
public interface AudioDevices extends Watchable {
  /**
   * The devices that an audio profile is connected to: the active one first, then in the order in
   * which they would take over. A device that is new to the list becomes the active one.
   */
  List<Address> inTurn();

  /** Makes a device of {@link #inTurn} the active one. Fails as {@code NOT_READY} for any other. */
  CompletableFuture<Void> activate(Address device);
}
