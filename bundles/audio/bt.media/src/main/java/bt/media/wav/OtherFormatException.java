package bt.media.wav;

import java.io.IOException;

/** The bytes may well be audio, but they are not a WAV file of integer or float samples. */
public final class OtherFormatException extends IOException {
  private static final long serialVersionUID = 1L;

  private final String finding;

  OtherFormatException(String finding) {
    super(finding + "; convert it to a PCM WAV file, for example with sox or ffmpeg");
    this.finding = finding;
  }

  /** Such as "it is big-endian". */
  public String finding() {
    return finding;
  }
}
