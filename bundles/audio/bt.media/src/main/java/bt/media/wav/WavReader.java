package bt.media.wav;

import bt.api.audio.AudioFiles;
import bt.api.audio.PcmFormat;
import bt.api.file.FileErrors;
import bt.api.media.Track;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.OptionalLong;

/**
 * Reads a WAV file or pipe. Java Sound would believe a wrong length, cannot seek and gives no tags.
 */
public final class WavReader implements AudioFiles.Input, Decoder {
  private static final long UNKNOWN = Long.MAX_VALUE;

  private static final int BUFFER_BYTES = 32 * 1024;

  private final String name;
  private final ByteSource file;
  private final ByteBuffer buffer =
      ByteBuffer.allocate(BUFFER_BYTES).order(ByteOrder.LITTLE_ENDIAN);
  private final WavHeader header;
  private final SampleLayout layout;
  private final long frames;
  private long position;

  private WavReader(String name, ByteSource file) throws IOException {
    this.name = name;
    this.file = file;
    header = new WavHeader(file);
    layout = header.layout();
    OptionalLong size = header.dataSize();
    frames = size.isPresent() ? size.getAsLong() / layout.frameBytes() : UNKNOWN;
  }

  public static WavReader open(Path path) throws IOException {
    try {
      ByteSource file = ByteSource.open(path);
      try {
        return new WavReader(path.toString(), file);
      } catch (IOException e) {
        file.close();
        throw e;
      }
    } catch (IOException e) {
      throw FileErrors.cannot("read", path, e);
    }
  }

  /** Waits for the header of a stream. */
  public static WavReader open(InputStream in, String name) throws IOException {
    try {
      return new WavReader(name, ByteSource.of(in));
    } catch (IOException e) {
      throw FileErrors.cannot("read", name, e);
    }
  }

  /** Reads a stream of signed 16-bit little-endian samples that has no header. */
  public static WavReader raw(InputStream in, String name, PcmFormat format) throws IOException {
    InputStream header = new ByteArrayInputStream(WavWriter.header(format, 0));
    return open(new SequenceInputStream(header, in), name);
  }

  @Override
  public PcmFormat format() {
    return layout.format();
  }

  @Override
  public OptionalLong frames() {
    return frames == UNKNOWN ? OptionalLong.empty() : OptionalLong.of(frames);
  }

  /** What the file's tags say. */
  public Track tags() {
    return header.tags();
  }

  /** Makes the given frame the next to be read. A pipe cannot do this. */
  public void seek(long frame) throws IOException {
    position = Math.min(frame, frames);
    file.seek(header.dataStart() + position * layout.frameBytes());
  }

  @Override
  public int read(short[] samples, int wanted) throws IOException {
    int frameBytes = layout.frameBytes();
    int done = 0;
    try {
      while (done < wanted && position < frames) {
        long batch =
            Math.min(frames - position, Math.min(wanted - done, BUFFER_BYTES / frameBytes));
        int got = file.fill(buffer.array(), (int) batch * frameBytes) / frameBytes;
        layout.convert(buffer.clear(), got, samples, done);
        done += got;
        position = got < batch ? frames : position + got;
      }
    } catch (IOException e) {
      throw FileErrors.cannot("read", name, e);
    }
    return done;
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
