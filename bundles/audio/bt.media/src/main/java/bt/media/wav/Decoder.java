package bt.media.wav;

import java.io.Closeable;
import java.io.IOException;

/** Sound that is open, as 16-bit samples. */
public interface Decoder extends Closeable {
  /** Reads up to the given number of frames, and returns how many: fewer only at the end. */
  int read(short[] samples, int frames) throws IOException;
}
