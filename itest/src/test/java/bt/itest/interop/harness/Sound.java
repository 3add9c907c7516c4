package bt.itest.interop.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.sound.sampled.AudioFileFormat;
import javax.sound.sampled.AudioFormat;
import javax.sound.sampled.AudioInputStream;
import javax.sound.sampled.AudioSystem;
import javax.sound.sampled.UnsupportedAudioFileException;

/** 16-bit stereo audio. The JDK reads and writes its files, so that ours is not its own judge. */
public record Sound(int rate, short[] samples) {
  static final int CHANNELS = 2;
  private static final int FRAME_BYTES = CHANNELS * Short.BYTES;

  public static Sound readWav(Path file) throws IOException {
    try (AudioInputStream input = AudioSystem.getAudioInputStream(file.toFile())) {
      int rate = (int) input.getFormat().getSampleRate();
      assertThat(input.getFormat()).as("the format of %s", file).matches(format(rate)::matches);
      Sound sound = of(rate, input.readAllBytes());
      assertThat(input.getFrameLength()).as("the length in its header").isEqualTo(sound.frames());
      return sound;
    } catch (UnsupportedAudioFileException e) {
      throw new AssertionError(file + " is not a WAV file", e);
    }
  }

  public static Sound readRaw(Path file, int rate) {
    try {
      return of(rate, Files.readAllBytes(file));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public int frames() {
    return samples.length / CHANNELS;
  }

  public double seconds() {
    return (double) frames() / rate;
  }

  /** The size of the samples in a file. */
  public long bytes() {
    return (long) frames() * FRAME_BYTES;
  }

  public void writeWav(Path file) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(frames() * FRAME_BYTES).order(ByteOrder.LITTLE_ENDIAN);
    bytes.asShortBuffer().put(samples);
    AudioSystem.write(
        new AudioInputStream(new ByteArrayInputStream(bytes.array()), format(rate), frames()),
        AudioFileFormat.Type.WAVE,
        file.toFile());
  }

  /** A sample; outside the sound there is silence. */
  public int at(int frame, int channel) {
    return frame < 0 || frame >= frames() ? 0 : samples[frame * CHANNELS + channel];
  }

  private static Sound of(int rate, byte[] bytes) {
    short[] samples = new short[bytes.length / FRAME_BYTES * CHANNELS];
    ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asShortBuffer().get(samples);
    return new Sound(rate, samples);
  }

  private static AudioFormat format(int rate) {
    return new AudioFormat(rate, Short.SIZE, CHANNELS, true, false);
  }
}
