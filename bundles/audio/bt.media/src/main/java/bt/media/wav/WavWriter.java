package bt.media.wav;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.audio.AudioFiles;
import bt.api.audio.PcmFormat;
import bt.api.file.FileErrors;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Writes a 16-bit WAV file. The header is brought up to date after each block, so the file is valid
 * whenever the process dies. It uses java.io because an interrupt would close a channel.
 */
public final class WavWriter implements AudioFiles.Output {
  private static final int HEADER_BYTES = 44;
  private static final int BLOCK_BYTES = 32 * 1024;
  private static final long MAX_DATA_BYTES = 0xFFFF_FFFFL - HEADER_BYTES;

  private final String name;
  private final PcmFormat format;
  private final OutputStream out;
  private final ByteBuffer block = ByteBuffer.allocate(BLOCK_BYTES).order(ByteOrder.LITTLE_ENDIAN);

  /** A second handle for the header, unless this is a pipe. */
  private final @Nullable RandomAccessFile headerFile;

  private long dataBytes;

  private WavWriter(String name, PcmFormat format, OutputStream out, boolean seekable)
      throws IOException {
    this.name = name;
    this.format = format;
    this.out = out;
    out.write(header(format, seekable ? 0 : MAX_DATA_BYTES));
    headerFile = seekable ? new RandomAccessFile(name, "rw") : null;
  }

  /** Begins a stream of unknown length, which may pass 4 GiB. Audio is written as it comes. */
  public static WavWriter stream(OutputStream out, String name, PcmFormat format)
      throws IOException {
    try {
      return new WavWriter(name, format, out, false);
    } catch (IOException e) {
      throw FileErrors.cannot("write", name, e);
    }
  }

  public static WavWriter create(Path path, PcmFormat format) throws IOException {
    try {
      OutputStream out = new FileOutputStream(path.toFile());
      try {
        return new WavWriter(path.toString(), format, out, Files.isRegularFile(path));
      } catch (IOException e) {
        out.close();
        throw e;
      }
    } catch (IOException e) {
      throw FileErrors.cannot("write", path, e);
    }
  }

  @Override
  public void write(short[] samples, int frames) throws IOException {
    int count = frames * format.channels();
    int done = 0;
    while (done < count) {
      int batch = Math.min(count - done, block.remaining() / Short.BYTES);
      block.asShortBuffer().put(samples, done, batch);
      block.position(block.position() + batch * Short.BYTES);
      done += batch;
      if (!block.hasRemaining() || headerFile == null) {
        flush();
      }
    }
  }

  @Override
  public void close() throws IOException {
    try (out;
        headerFile) {
      flush();
    }
  }

  private void flush() throws IOException {
    int size = block.position();
    block.clear();
    if (size == 0) {
      return;
    }
    try {
      if (headerFile != null && dataBytes + size > MAX_DATA_BYTES) {
        throw new IOException("a WAV file holds at most 4 GiB");
      }
      out.write(block.array(), 0, size);
      dataBytes += size;
      if (headerFile != null) {
        headerFile.seek(0);
        headerFile.write(header(format, dataBytes));
      }
    } catch (IOException e) {
      throw FileErrors.cannot("write", name, e);
    }
  }

  static byte[] header(PcmFormat format, long size) {
    int frameBytes = format.channels() * Short.BYTES;
    return ByteBuffer.allocate(HEADER_BYTES)
        .order(ByteOrder.LITTLE_ENDIAN)
        .put("RIFF".getBytes(UTF_8))
        .putInt((int) (HEADER_BYTES - 8 + size))
        .put("WAVEfmt ".getBytes(UTF_8))
        .putInt(16)
        .putShort((short) 1) // PCM
        .putShort((short) format.channels())
        .putInt(format.sampleRate())
        .putInt(format.sampleRate() * frameBytes)
        .putShort((short) frameBytes)
        .putShort((short) Short.SIZE)
        .put("data".getBytes(UTF_8))
        .putInt((int) size)
        .array();
  }
}
