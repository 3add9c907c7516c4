package bt.api.media;

import bt.api.Watchable;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * Publish one for a player, so that remote devices show its track and steer it. Tell the watchers
 * when the track or the state changes or the position jumps, but not as it runs. No method may
 * block.
 */
@ConsumerType
public interface MediaSession extends Watchable {
  /** The player now, with its position up to date. */
  Playback playback();

  /** A key went down on a remote control. */
  void press(MediaKey key);

  /** That key came up again. It matters for those that are held, such as rewind. */
  default void release(MediaKey key) {}

  /** The player's name, for a remote device's list of players. */
  default String name() {
    return "Player";
  }

  /**
   * What it has played and will play. Tell the watchers when this or {@link #currentItem} changes.
   */
  default List<QueueItem> queue() {
    return List.of();
  }

  /** The id of the item in the {@link #queue} that is playing. */
  default OptionalLong currentItem() {
    return OptionalLong.empty();
  }

  /** A remote control chose an item of the {@link #queue}. */
  default void playItem(long id) {}

  /** Empty if it can neither repeat nor shuffle. Tell the watchers when it changes. */
  default Optional<PlayMode> mode() {
    return Optional.empty();
  }

  /** A remote control asks for this mode. */
  default void setMode(PlayMode mode) {}
}
