package bt.media.wav;

import bt.api.audio.AudioFiles;
import bt.api.audio.PcmFormat;
import bt.api.media.Track;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.OptionalLong;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads a WAV file or pipe. Java Sound would believe a wrong length, cannot seek and gives no tags.
 * A {@link RandomAccessFile}, unlike a channel, is not closed by an interrupt.
 */
public final class WavReader implements AudioFiles.Input {
  private static final long UNKNOWN = Long.MAX_VALUE;

  /** A program that writes to a pipe puts 0 or at least this much in the header. */
  private static final long PLACEHOLDER_SIZE = 0x7FFF_0000L;

  private static final int CHUNK_HEADER = 8;
  private static final int MAX_CHUNKS = 1000;
  private static final int BUFFER_BYTES = 32 * 1024;
  private static final Pattern CHUNK_ID = Pattern.compile("[A-Za-z_][A-Za-z0-9_ ]{3}");

  private record Chunk(String id, long size) {}

  private final Path path;
  private final RandomAccessFile file;
  private final boolean seekable;
  private final byte[] buffer = new byte[BUFFER_BYTES];
  private final SampleLayout layout;
  private final long dataStart;
  private final long frames;
  private Track tags = Track.titled("");
  private long position;

  private WavReader(Path path, RandomAccessFile file) throws IOException {
    this.path = path;
    this.file = file;
    seekable = Files.isRegularFile(path);
    checkSignature();
    SampleLayout found = null;
    Chunk chunk = nextChunk();
    for (int count = 0; chunk != null && !chunk.id().equals("data"); count++) {
      byte[] body = readBody(chunk);
      if (chunk.id().equals("fmt ")) {
        found = new SampleLayout(body);
      }
      chunk = count < MAX_CHUNKS ? nextChunk() : null;
    }
    if (chunk == null || found == null) {
      throw new IOException("its header is damaged or cut short");
    }
    layout = found;
    dataStart = seekable ? file.getFilePointer() : 0;
    if (seekable) {
      long size = trueSize(chunk.size());
      frames = size / layout.frameBytes();
      readTagsFrom(dataStart + size + size % 2);
      file.seek(dataStart);
    } else {
      boolean placeholder = chunk.size() == 0 || chunk.size() >= PLACEHOLDER_SIZE;
      frames = placeholder ? UNKNOWN : chunk.size() / layout.frameBytes();
    }
  }

  public static WavReader open(Path path) throws IOException {
    try {
      RandomAccessFile file = new RandomAccessFile(path.toFile(), "r");
      try {
        return new WavReader(path, file);
      } catch (IOException e) {
        file.close();
        throw e;
      }
    } catch (IOException e) {
      throw WavFiles.failure("read", path, e);
    }
  }

  @Override
  public PcmFormat format() {
    return layout.format();
  }

  @Override
  public OptionalLong frames() {
    return frames == UNKNOWN ? OptionalLong.empty() : OptionalLong.of(frames);
  }

  /** What the file's INFO tags say. */
  public Track tags() {
    return tags;
  }

  /** Makes the given frame the next to be read. A pipe cannot do this. */
  public void seek(long frame) throws IOException {
    position = Math.min(frame, frames);
    file.seek(dataStart + position * layout.frameBytes());
  }

  @Override
  public int read(short[] samples, int wanted) throws IOException {
    int frameBytes = layout.frameBytes();
    int done = 0;
    try {
      while (done < wanted && position < frames) {
        long batch =
            Math.min(frames - position, Math.min(wanted - done, BUFFER_BYTES / frameBytes));
        int got = fill((int) batch * frameBytes) / frameBytes;
        layout.convert(littleEndian(), got, samples, done);
        done += got;
        position = got < batch ? frames : position + got;
      }
    } catch (IOException e) {
      throw WavFiles.failure("read", path, e);
    }
    return done;
  }

  @Override
  public void close() throws IOException {
    file.close();
  }

  static String idAt(byte[] bytes, int offset) {
    return new String(bytes, offset, 4, StandardCharsets.ISO_8859_1);
  }

  private void checkSignature() throws IOException {
    if (fill(12) == 0) {
      throw new IOException("it is empty");
    }
    String magic = idAt(buffer, 0);
    if (magic.equals("RIFX")) {
      throw new IOException("it is big-endian; " + SampleLayout.CONVERT);
    }
    if (!(magic.equals("RIFF") || magic.equals("RF64")) || !idAt(buffer, 8).equals("WAVE")) {
      throw new IOException("it is not a WAV file; " + SampleLayout.CONVERT);
    }
  }

  /** The audio runs to the file's end unless something else begins where the header says. */
  private long trueSize(long declared) throws IOException {
    long available = file.length() - dataStart;
    boolean believable =
        declared < available
            && (isTrailer(dataStart + declared) || isTrailer(dataStart + declared + declared % 2));
    return believable ? declared : available;
  }

  private boolean isTrailer(long offset) throws IOException {
    file.seek(offset);
    Chunk chunk = nextChunk();
    if (chunk == null) {
      return true;
    }
    String id = chunk.id();
    return id.startsWith("ID3")
        || id.startsWith("TAG")
        || id.equals("LIST")
        || (CHUNK_ID.matcher(id).matches() && chunk.size() <= file.length() - offset);
  }

  private void readTagsFrom(long offset) throws IOException {
    file.seek(offset);
    Chunk chunk = nextChunk();
    for (int count = 0; chunk != null && count < MAX_CHUNKS; count++) {
      readBody(chunk);
      chunk = nextChunk();
    }
  }

  private @Nullable Chunk nextChunk() throws IOException {
    return fill(CHUNK_HEADER) < CHUNK_HEADER
        ? null
        : new Chunk(idAt(buffer, 0), Integer.toUnsignedLong(littleEndian().getInt(4)));
  }

  /** Passes over a chunk, taking any tags from it, and gives its first bytes. */
  private byte[] readBody(Chunk chunk) throws IOException {
    byte[] body = Arrays.copyOf(buffer, fill((int) Math.min(chunk.size(), BUFFER_BYTES)));
    skip(chunk.size() + chunk.size() % 2 - body.length);
    if (chunk.id().equals("LIST")) {
      tags = InfoTags.addTo(tags, body);
    }
    return body;
  }

  private void skip(long count) throws IOException {
    if (seekable) {
      file.seek(file.getFilePointer() + count);
      return;
    }
    long left = count;
    while (left > 0 && fill((int) Math.min(left, BUFFER_BYTES)) > 0) {
      left -= BUFFER_BYTES;
    }
  }

  /** Reads into the buffer's start: fewer bytes than asked only at the end. */
  private int fill(int count) throws IOException {
    int done = 0;
    while (done < count) {
      int got = file.read(buffer, done, count - done);
      if (got < 0) {
        break;
      }
      done += got;
    }
    return done;
  }

  private ByteBuffer littleEndian() {
    return ByteBuffer.wrap(buffer).order(ByteOrder.LITTLE_ENDIAN);
  }
}
