package bt.api.media;

import bt.api.Registration;
import java.util.List;
import java.util.Optional;
import org.osgi.annotation.versioning.ConsumerType;
import org.osgi.annotation.versioning.ProviderType;

/**
 * One {@link MediaSession} as others see it. Its calls never throw, and once the session is
 * withdrawn it is inert.
 */
@ProviderType
public interface MediaController extends MediaSession {
  /** Hears from one session, in order. No method may block. */
  @ConsumerType
  interface Callback {
    default void metadataChanged(Optional<Track> track) {}

    /** The state has changed, or the position has jumped. */
    default void playbackChanged(Playback playback) {}

    default void queueChanged(List<QueueItem> queue) {}

    default void modeChanged(PlayMode mode) {}

    /** The session was withdrawn. It is the last call. */
    default void destroyed() {}
  }

  /** From 1 to 65,535, and different for each session that is there. */
  int id();

  /** Calls back until the result is closed or the session is destroyed. */
  Registration addCallback(Callback callback);
}
