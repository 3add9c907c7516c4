package bt.media.player;

import bt.api.audio.AudioSource;
import bt.api.media.MediaSession;
import bt.api.media.Playback;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;

/** What {@code bt play} publishes and follows. */
interface Player extends AudioSource, MediaSession, AutoCloseable {
  @Override
  default String name() {
    return "bt play";
  }

  /** The playback, unless its track is still being read from the file. */
  default Optional<Playback> settledPlayback() {
    return Optional.of(playback());
  }

  /** Tells it how long audio takes to be heard. */
  default void setDelay(Duration routeDelay) {}

  /** Whether the stack has ever asked it for audio. */
  boolean hasStarted();

  /** Whether it has played to its end. Throws what kept it from playing everything. */
  boolean hasFinished() throws IOException;

  /** Ends the playing for good, for the given reason. */
  void abort(String reason);

  @Override
  void close();
}
