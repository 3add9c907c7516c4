package bt.media.record;

import bt.api.audio.AudioFiles;
import bt.api.audio.PcmFormat;
import bt.media.wav.WavWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

/** Where a recording goes. */
interface Destination {
  /** For messages. */
  String name();

  /** Called when the first audio has arrived. */
  AudioFiles.Output open(PcmFormat format) throws IOException;

  /** Whether the audio is heard rather than kept, so that it may go on in another format. */
  default boolean isHeard() {
    return false;
  }

  /** How long after it is written the audio is heard. */
  default Duration delay() {
    return Duration.ZERO;
  }

  /** The writes that it had no room for. */
  default long droppedPackets() {
    return 0;
  }

  /** A WAV stream of unknown length. */
  record StandardOutput(OutputStream out) implements Destination {
    @Override
    public String name() {
      return "standard output";
    }

    @Override
    public AudioFiles.Output open(PcmFormat format) throws IOException {
      return WavWriter.stream(out, name(), format);
    }
  }

  record WavFile(Path path) implements Destination {
    /** Finds out now, without touching the file, what would otherwise fail at the first audio. */
    static WavFile checked(Path path) throws IOException {
      Path folder = path.toAbsolutePath().getParent();
      if (folder == null || Files.isDirectory(path)) {
        throw new IOException("cannot write " + path + ": it is a folder; name a file");
      }
      if (!Files.isDirectory(folder)) {
        throw new IOException("cannot write " + path + ": there is no folder " + folder);
      }
      if (!Files.isWritable(Files.exists(path) ? path : folder)) {
        throw new IOException("cannot write " + path + ": permission denied");
      }
      return new WavFile(path);
    }

    @Override
    public String name() {
      return path.toString();
    }

    @Override
    public AudioFiles.Output open(PcmFormat format) throws IOException {
      return WavWriter.create(path, format);
    }
  }
}
