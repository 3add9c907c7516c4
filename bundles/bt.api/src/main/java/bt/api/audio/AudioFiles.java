package bt.api.audio;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.OptionalLong;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Reads and writes sound files; the media bundle publishes it. Its calls block. The message of an
 * {@link IOException} from it names the file and the cause, and is fit to show to a user.
 */
@ProviderType
public interface AudioFiles {
  /** An open sound file, as 16-bit audio at its own rate. */
  @ProviderType
  interface Input extends Closeable {
    PcmFormat format();

    /** Its length, if the file gives one. */
    OptionalLong frames();

    /** Reads up to the given number of frames, and returns how many: fewer only at the end. */
    int read(short[] samples, int frames) throws IOException;
  }

  /** A WAV file that is being written. */
  @ProviderType
  interface Output extends Closeable {
    /** Appends this many frames from the start of the array. */
    void write(short[] samples, int frames) throws IOException;
  }

  /** Opens a WAV file for reading. */
  Input open(Path file) throws IOException;

  /** Begins a 16-bit WAV file, in place of any file of that name. */
  Output create(Path file, PcmFormat format) throws IOException;
}
