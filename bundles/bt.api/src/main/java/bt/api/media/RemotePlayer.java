package bt.api.media;

import bt.api.Address;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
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

    /** About once a second while the device plays, and when its position jumps. */
    default void positionChanged(Address device, Duration position) {}

    /** Its repeat or shuffle has changed, or has been read for the first time. */
    default void modeChanged(Address device, PlayMode mode) {}

    /** Its {@link RemotePlayer#queue queue}, which can be long, is worth reading again. */
    default void queueChanged(Address device) {}

    /** Its {@link RemotePlayer#players players} are worth reading again. */
    default void playersChanged(Address device) {}
  }

  /**
   * One of a device's players.
   *
   * @param name as the device gave it: pass it through {@link bt.api.io.Text#printable} to show it
   * @param addressed whether it is the one that the other methods read and steer
   */
  record Player(int id, String name, Playback.State state, boolean addressed) {}

  /** Asks the device what it is playing. */
  CompletableFuture<Playback> playback(Address device);

  /** Presses and releases a key. */
  CompletableFuture<Void> press(Address device, MediaKey key);

  /** Fails as {@code UNSUPPORTED} if the device cannot be browsed, as does {@link #queue}. */
  CompletableFuture<List<Player>> players(Address device);

  /** Makes one of the {@link #players} the addressed one. */
  CompletableFuture<Void> address(Address device, int player);

  /** The addressed player's queue, up to its first 10,000 items. */
  CompletableFuture<List<QueueItem>> queue(Address device);

  /** The id of the item in the {@link #queue} that is playing, if the device tells. */
  CompletableFuture<OptionalLong> currentItem(Address device);

  /** Plays an item of the {@link #queue}. */
  CompletableFuture<Void> playItem(Address device, long id);

  /** Fails as {@code UNSUPPORTED} if the device lists neither repeat nor shuffle. */
  CompletableFuture<PlayMode> mode(Address device);

  /**
   * Fails as {@code UNSUPPORTED}, and changes nothing, if the device does not list what it would
   * take.
   */
  CompletableFuture<Void> setMode(Address device, PlayMode mode);
}
