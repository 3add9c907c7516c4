package bt.codec.sbc.command;

import bt.api.audio.AudioFiles;
import bt.api.audio.PcmFormat;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ShortBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.OptionalLong;

/** Stands in for WAV: a file is its rate, its channels and its samples. */
final class RawFiles implements AudioFiles {
  static void save(Path file, PcmFormat format, short[] samples) throws IOException {
    try (Output out = new RawFiles().create(file, format)) {
      out.write(samples, samples.length / format.channels());
    }
  }

  static short[] load(Path file) throws IOException {
    try (Input in = new RawFiles().open(file)) {
      int frames = (int) in.frames().orElseThrow();
      short[] samples = new short[frames * in.format().channels()];
      in.read(samples, frames);
      return samples;
    }
  }

  @Override
  public Input open(Path file) throws IOException {
    ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(file));
    return new Reader(new PcmFormat(bytes.getInt(), bytes.getInt()), bytes.asShortBuffer());
  }

  @Override
  public Output create(Path file, PcmFormat format) throws IOException {
    var out = new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(file)));
    out.writeInt(format.sampleRate());
    out.writeInt(format.channels());
    return new Writer(format.channels(), out);
  }

  private record Reader(PcmFormat format, ShortBuffer audio) implements Input {
    @Override
    public OptionalLong frames() {
      return OptionalLong.of(audio.limit() / format.channels());
    }

    @Override
    public int read(short[] samples, int frames) {
      int count = Math.min(frames * format.channels(), audio.remaining());
      audio.get(samples, 0, count);
      return count / format.channels();
    }

    @Override
    public void close() {}
  }

  private record Writer(int channels, DataOutputStream out) implements Output {
    @Override
    public void write(short[] samples, int frames) throws IOException {
      for (int i = 0; i < frames * channels; i++) {
        out.writeShort(samples[i]);
      }
    }

    @Override
    public void close() throws IOException {
      out.close();
    }
  }
}
