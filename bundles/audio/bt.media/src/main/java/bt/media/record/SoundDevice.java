package bt.media.record;

import bt.api.audio.AudioFiles;
import bt.api.audio.PcmFormat;
import bt.media.sound.SoundSystem;
import java.io.IOException;
import java.time.Duration;

/**
 * Plays a recording on a sound output. The sender's clock is not the output's: audio that finds no
 * room is dropped, and an output that has run dry gets a new cushion of silence first.
 */
final class SoundDevice implements Destination {
  private static final Duration BUFFER = Duration.ofMillis(500);

  /** Rides out the unevenness with which packets arrive. */
  private static final Duration CUSHION = Duration.ofMillis(150);

  private final SoundSystem sound;
  private final String device;
  private final Duration delay;
  private long droppedPackets;

  /** Tries the output, so that a missing one is told before any audio comes. */
  SoundDevice(SoundSystem sound, String device) throws IOException {
    this.sound = sound;
    this.device = device;
    try (SoundSystem.Output trial = sound.openOutput(device, PcmFormat.CD, BUFFER)) {
      delay = PcmFormat.CD.durationOf(cushion(trial, PcmFormat.CD));
    }
  }

  @Override
  public String name() {
    return "the sound device";
  }

  @Override
  public boolean isHeard() {
    return true;
  }

  @Override
  public Duration delay() {
    return delay;
  }

  @Override
  public long droppedPackets() {
    return droppedPackets;
  }

  @Override
  public AudioFiles.Output open(PcmFormat format) throws IOException {
    SoundSystem.Output output = sound.openOutput(device, format, BUFFER);
    return new AudioFiles.Output() {
      @Override
      public void write(short[] samples, int frames) throws IOException {
        if (output.waiting() == 0) {
          int silence = cushion(output, format);
          put(output, new short[silence * format.channels()], silence);
        }
        if (frames > output.capacity() - output.waiting()) {
          droppedPackets++;
        } else {
          put(output, samples, frames);
        }
      }

      @Override
      public void close() {
        output.close();
      }
    };
  }

  private static int cushion(SoundSystem.Output output, PcmFormat format) {
    return (int) Math.min(format.framesIn(CUSHION), output.capacity() / 2);
  }

  private static void put(SoundSystem.Output output, short[] samples, int frames)
      throws IOException {
    if (output.write(samples, frames) < frames) {
      throw new IOException("the sound device has stopped taking audio");
    }
  }
}
