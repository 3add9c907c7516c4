package bt.api.media;

import bt.api.Watchable;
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
}
