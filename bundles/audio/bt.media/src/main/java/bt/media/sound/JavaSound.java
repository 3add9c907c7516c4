package bt.media.sound;

import bt.api.audio.PcmFormat;
import bt.media.Words;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.ShortBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import javax.sound.sampled.AudioFormat;
import javax.sound.sampled.AudioSystem;
import javax.sound.sampled.DataLine;
import javax.sound.sampled.Line;
import javax.sound.sampled.LineUnavailableException;
import javax.sound.sampled.Mixer;
import javax.sound.sampled.SourceDataLine;
import javax.sound.sampled.TargetDataLine;

/** The only class that touches java.desktop, so that the others load without it. */
final class JavaSound implements SoundSystem {
  @Override
  public Input openInput(String name, PcmFormat format, Duration buffer) throws IOException {
    return new LineInput(open(TargetDataLine.class, name, format, buffer), format);
  }

  @Override
  public Output openOutput(String name, PcmFormat format, Duration buffer) throws IOException {
    return new LineOutput(open(SourceDataLine.class, name, format, buffer), format);
  }

  private static <L extends DataLine> L open(
      Class<L> type, String name, PcmFormat format, Duration buffer) throws IOException {
    Mixer mixer = find(name, type, type == TargetDataLine.class ? "input" : "output");
    AudioFormat shape =
        new AudioFormat((float) format.sampleRate(), Short.SIZE, format.channels(), true, false);
    int bytes = (int) format.framesIn(buffer) * frameBytes(format);
    try {
      L line = type.cast(mixer.getLine(new DataLine.Info(type, shape)));
      if (line instanceof TargetDataLine input) {
        input.open(shape, bytes);
      } else {
        ((SourceDataLine) line).open(shape, bytes);
      }
      line.start();
      return line;
    } catch (LineUnavailableException | IllegalArgumentException e) {
      throw new IOException(
          "cannot open the sound device %s: it is busy, or lacks %s"
              .formatted(nameOf(mixer), Words.format(format)),
          e);
    }
  }

  /** Java lists the system's default device first. */
  private static Mixer find(String name, Class<? extends DataLine> type, String direction)
      throws IOException {
    List<Mixer> mixers =
        Arrays.stream(AudioSystem.getMixerInfo())
            .map(AudioSystem::getMixer)
            .filter(mixer -> mixer.isLineSupported(new Line.Info(type)))
            .toList();
    if (mixers.isEmpty()) {
      throw new IOException(
          "cannot use the sound device: Java finds no sound "
              + direction
              + " that the stack's user may open");
    }
    String part = name.toLowerCase(Locale.ROOT);
    for (Mixer mixer : mixers) {
      if (name.equals(DEFAULT) || nameOf(mixer).toLowerCase(Locale.ROOT).contains(part)) {
        return mixer;
      }
    }
    throw new IOException(
        "no sound %s is named '%s'; there is: %s"
            .formatted(
                direction,
                name,
                mixers.stream().map(JavaSound::nameOf).collect(Collectors.joining("; "))));
  }

  private static String nameOf(Mixer mixer) {
    return mixer.getMixerInfo().getName();
  }

  private static int frameBytes(PcmFormat format) {
    return format.channels() * Short.BYTES;
  }

  private static ShortBuffer samplesOf(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asShortBuffer();
  }

  private record LineInput(TargetDataLine line, PcmFormat format) implements Input {
    @Override
    public int read(short[] samples, int frames) {
      byte[] bytes = new byte[frames * frameBytes(format)];
      int got = line.read(bytes, 0, bytes.length) / frameBytes(format);
      samplesOf(bytes).get(samples, 0, got * format.channels());
      return got;
    }

    @Override
    public void close() {
      line.close();
    }
  }

  private record LineOutput(SourceDataLine line, PcmFormat format) implements Output {
    @Override
    public int capacity() {
      return line.getBufferSize() / frameBytes(format);
    }

    @Override
    public int waiting() {
      return Math.max(0, capacity() - line.available() / frameBytes(format));
    }

    @Override
    public int write(short[] samples, int frames) {
      byte[] bytes = new byte[frames * frameBytes(format)];
      samplesOf(bytes).put(samples, 0, frames * format.channels());
      return line.write(bytes, 0, bytes.length) / frameBytes(format);
    }

    @Override
    public void close() {
      line.drain();
      line.close();
    }
  }
}
