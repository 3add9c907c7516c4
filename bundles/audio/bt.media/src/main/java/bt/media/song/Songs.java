package bt.media.song;

import bt.api.audio.PcmFormat;
import bt.api.media.Track;
import bt.media.wav.OtherFormatException;
import bt.media.wav.WavReader;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalLong;

/** Makes songs of files and streams. WAV is read here, and anything else through ffmpeg. */
public final class Songs {
  private static final String STANDARD_INPUT = "standard input";

  private final Ffmpeg ffmpeg;

  public Songs(Ffmpeg ffmpeg) {
    this.ffmpeg = ffmpeg;
  }

  /** Finds what can be found wrong with a file without starting another program. */
  public void glanceAt(Path file) throws IOException {
    asWav(file);
  }

  /** Reads the file's format, length and tags. */
  public Song check(Path file) throws IOException {
    Optional<Song> wav = asWav(file);
    return wav.isPresent() ? wav.get() : ffmpeg.probe(file);
  }

  public static Song rawStream(InputStream in, PcmFormat format) {
    return new Song(
        Track.titled(STANDARD_INPUT),
        format,
        frame -> WavReader.raw(in, STANDARD_INPUT, format),
        true);
  }

  /** Waits for the stream's header. */
  public static Song wavStream(InputStream in) throws IOException {
    WavReader reader;
    try {
      reader = WavReader.open(in, STANDARD_INPUT);
    } catch (IOException e) {
      if (e.getCause() instanceof OtherFormatException other) {
        throw Song.cannotPlay(
            STANDARD_INPUT, other.finding() + "; for raw samples, give --rate and --channels");
      }
      throw e;
    }
    return new Song(trackOf(reader, STANDARD_INPUT), reader.format(), frame -> reader, true)
        .withDefault(Track.Field.TITLE, STANDARD_INPUT);
  }

  /** The file's name without its extension. */
  public static String stem(Path file) {
    String name = String.valueOf(file.getFileName());
    int dot = name.lastIndexOf('.');
    return dot > 0 ? name.substring(0, dot) : name;
  }

  /** Empty if the file is for ffmpeg. */
  private Optional<Song> asWav(Path file) throws IOException {
    if (Files.exists(file) && !Files.isRegularFile(file)) {
      throw Song.cannotPlay(
          file, "it is a pipe or a device; give it to 'bt play -' as standard input");
    }
    if (Files.exists(file) && !file.toFile().exists()) {
      throw Song.cannotPlay(file, "its name is not in this system's encoding; rename it");
    }
    try (WavReader reader = WavReader.open(file)) {
      PcmFormat format = reader.format();
      if (reader.frames().orElse(0) == 0) {
        throw Song.cannotPlay(file, "it holds no audio");
      }
      return Optional.of(
          new Song(
              trackOf(reader, file.toString()),
              format,
              frame -> reopen(file, format, frame),
              false));
    } catch (IOException e) {
      if (!(e.getCause() instanceof OtherFormatException other)) {
        throw e;
      }
      if (!ffmpeg.isInstalled()) {
        throw Song.cannotPlay(
            file,
            other.finding()
                + ", and other formats need ffmpeg and ffprobe, which are not installed on the stack's PATH");
      }
      return Optional.empty();
    }
  }

  private static Track trackOf(WavReader reader, String name) throws IOException {
    if (reader.format().sampleRate() < Song.LOWEST_RATE) {
      throw Song.cannotPlay(name, "its rate is below " + Song.LOWEST_RATE + " Hz");
    }
    OptionalLong frames = reader.frames();
    return frames.isPresent()
        ? reader.tags().withDuration(reader.format().durationOf(frames.getAsLong()))
        : reader.tags();
  }

  private static WavReader reopen(Path file, PcmFormat format, long frame) throws IOException {
    WavReader reader = WavReader.open(file);
    try {
      if (!reader.format().equals(format)) {
        throw Song.cannotPlay(file, "it has changed since it was checked");
      }
      reader.seek(frame);
      return reader;
    } catch (IOException e) {
      reader.close();
      throw e;
    }
  }
}
