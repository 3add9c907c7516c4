package bt.api.audio;

import java.time.Duration;

/**
 * The shape of signed 16-bit audio. A frame is one sample for each channel.
 *
 * @param sampleRate frames a second
 * @param channels 1 or 2
 */
public record PcmFormat(int sampleRate, int channels) {
  /** 44.1 kHz stereo. */
  public static final PcmFormat CD = new PcmFormat(44_100, 2);

  public PcmFormat {
    if (sampleRate <= 0 || channels < 1 || channels > 2) {
      throw new IllegalArgumentException(
          "no such audio: " + channels + " channels at " + sampleRate + " Hz");
    }
  }

  /** How long the frames take to play. */
  public Duration durationOf(long frames) {
    return Duration.ofSeconds(frames).dividedBy(sampleRate);
  }

  /** How many whole frames play in the time. */
  public long framesIn(Duration time) {
    return time.multipliedBy(sampleRate).toSeconds();
  }
}
