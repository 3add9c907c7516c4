package bt.media.song;

import bt.api.audio.PcmFormat;
import bt.api.media.Track;
import bt.api.media.Track.Field;
import bt.media.wav.Decoder;
import java.io.IOException;

/**
 * Audio that has been checked and is ready to play. It holds nothing open.
 *
 * @param isStream whether it can be opened only once, at its start
 */
public record Song(Track track, PcmFormat format, Audio audio, boolean isStream) {
  /** Opens the sound. */
  @FunctionalInterface
  public interface Audio {
    Decoder openAt(long frame) throws IOException;
  }

  public static final int LOWEST_RATE = 1000;
  public static final int HIGHEST_RATE = 768_000;

  public static IOException cannotPlay(Object name, String cause) {
    return new IOException("cannot play " + name + ": " + cause);
  }

  public Song with(Field field, String text) {
    return new Song(track.with(field, text), format, audio, isStream);
  }

  /** This song with the text, unless it has that field already. */
  public Song withDefault(Field field, String text) {
    return track.get(field).isEmpty() ? with(field, text) : this;
  }
}
