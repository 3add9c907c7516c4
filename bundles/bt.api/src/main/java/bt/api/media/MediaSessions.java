package bt.api.media;

import bt.api.Watchable;
import java.util.List;
import java.util.Optional;
import org.osgi.annotation.versioning.ConsumerType;
import org.osgi.annotation.versioning.ProviderType;

/**
 * All of an adapter's {@link MediaSession}s. The media bundle publishes it for each adapter. Its
 * watchers hear of any change, in a session or in their order.
 */
@ProviderType
public interface MediaSessions extends Watchable {
  /** Publish one to hear when sessions come, go or change places. No method may block. */
  @ConsumerType
  @FunctionalInterface
  interface Listener {
    /** Also called when the listener arrives. */
    void activeSessionsChanged(List<MediaController> sessions);
  }

  /** The priority stack. Its top is the addressed player, which {@link NowPlaying} shows. */
  List<MediaController> active();

  /** The player that remote devices see, and that gets their keys. */
  default Optional<MediaController> addressed() {
    return active().stream().findFirst();
  }

  /**
   * Puts a session on top, until another starts playing.
   *
   * @return false if no session has this {@link MediaController#id id}
   */
  boolean address(int id);
}
