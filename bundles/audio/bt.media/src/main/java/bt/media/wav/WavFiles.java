package bt.media.wav;

import bt.api.audio.AudioFiles;
import bt.api.audio.PcmFormat;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import org.osgi.service.component.annotations.Component;

/** Offers WAV files to other bundles. */
@Component
public final class WavFiles implements AudioFiles {
  @Override
  public Input open(Path file) throws IOException {
    return WavReader.open(file);
  }

  @Override
  public Output create(Path file, PcmFormat format) throws IOException {
    return WavWriter.create(file, format);
  }

  /** Tells a failure as "cannot read song.wav: cause". */
  static IOException failure(String verb, String file, IOException cause) {
    String reason = String.valueOf(cause.getMessage());
    // java.io words a failure to open as "path (reason)".
    String prefix = file + " (";
    if (reason.startsWith(prefix) && reason.endsWith(")")) {
      reason = reason.substring(prefix.length(), reason.length() - 1).toLowerCase(Locale.ROOT);
    }
    return new IOException("cannot " + verb + " " + file + ": " + reason, cause);
  }
}
