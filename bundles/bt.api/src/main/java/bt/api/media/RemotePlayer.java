package bt.api.media;

import bt.api.Address;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ConsumerType;
import org.osgi.annotation.versioning.ProviderType;

/** The players of connected devices. The AVRCP controller profile publishes it while it runs. */
@ProviderType
public interface RemotePlayer {
  /** Publish one to hear what connected devices play. No method may block. */
  @ConsumerType
  interface Listener {
    /** The device's track or state has changed, or has been read for the first time. */
    void playbackChanged(Address device, Playback playback);
  }

  /** Asks the device what it is playing. */
  CompletableFuture<Playback> playback(Address device);

  /** Presses and releases a key. */
  CompletableFuture<Void> press(Address device, MediaKey key);
}
