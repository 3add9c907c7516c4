package bt.api.media;

import java.time.Duration;
import java.util.Optional;

/**
 * A player at one moment.
 *
 * @param position how far into the track the audio that has left the player reaches
 */
public record Playback(Optional<Track> track, State state, Duration position) {
  /** No track, and stopped. */
  public static final Playback NOTHING =
      new Playback(Optional.empty(), State.STOPPED, Duration.ZERO);

  /** What a player is doing. */
  public enum State {
    STOPPED,
    PLAYING,
    PAUSED,
    /** About to play, but the position stands still. */
    BUFFERING,
    FAST_FORWARDING,
    REWINDING,
    ERROR
  }

  /** A player that has a track. */
  public Playback(Track track, State state, Duration position) {
    this(Optional.of(track), state, position);
  }
}
