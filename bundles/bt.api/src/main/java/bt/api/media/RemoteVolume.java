package bt.api.media;

import bt.api.Address;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/**
 * The volume of devices that play our audio, from 0 to {@value VolumeControl#MAX}. The AVRCP target
 * profile publishes it while it runs.
 */
@ProviderType
public interface RemoteVolume {
  /** The device's volume. Fails unless the device is connected and has absolute volume. */
  CompletableFuture<Integer> volume(Address device);

  /** Gives the volume that the device really set. */
  CompletableFuture<Integer> setVolume(Address device, int volume);
}
