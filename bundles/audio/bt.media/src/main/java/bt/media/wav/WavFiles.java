package bt.media.wav;

import bt.api.audio.AudioFiles;
import bt.api.audio.PcmFormat;
import java.io.IOException;
import java.nio.file.Path;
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
}
