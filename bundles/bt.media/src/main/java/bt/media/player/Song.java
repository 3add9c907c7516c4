package bt.media.player;

import bt.api.audio.PcmFormat;
import bt.api.media.Track;
import bt.media.wav.WavReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A file that has been checked and is ready to play. */
record Song(Path file, Track track, PcmFormat format, long frames) {
  private static final int LOWEST_RATE = 1000;

  /** Reads the file's format, length and tags. */
  static Song check(Path file) throws IOException {
    if (Files.exists(file) && !Files.isRegularFile(file)) {
      throw new IOException("cannot play " + file + ": it is a folder or a pipe; name a WAV file");
    }
    try (WavReader reader = WavReader.open(file)) {
      long frames = reader.frames().orElse(0);
      if (frames == 0) {
        throw new IOException("cannot play " + file + ": it holds no audio");
      }
      if (reader.format().sampleRate() < LOWEST_RATE) {
        throw new IOException("cannot play " + file + ": its rate is below " + LOWEST_RATE + " Hz");
      }
      Track track = reader.tags().withDuration(reader.format().durationOf(frames));
      return new Song(file, track, reader.format(), frames);
    }
  }

  /** The file's name without its extension. */
  String stem() {
    String name = String.valueOf(file.getFileName());
    int dot = name.lastIndexOf('.');
    return dot > 0 ? name.substring(0, dot) : name;
  }

  Song with(Track.Field field, String text) {
    return new Song(file, track.with(field, text), format, frames);
  }

  /** This song with the text, unless it has that field already. */
  Song withDefault(Track.Field field, String text) {
    return track.get(field).isEmpty() ? with(field, text) : this;
  }
}
