package bt.media.wav;

import bt.api.audio.AudioFiles;
import bt.api.audio.PcmFormat;
import bt.api.media.Track;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.OptionalLong;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads a WAV file or pipe. Java Sound would believe a wrong length, cannot seek and gives no tags.
 */
public final class WavReader implements AudioFiles.Input {
  private static final long UNKNOWN = Long.MAX_VALUE;

  /** A program that writes to a pipe puts 0 or at least this much in the header. */
  private static final long PLACEHOLDER_SIZE = 0x7FFF_0000L;

  private static final int CHUNK_HEADER = 8;

  /** A cover picture may come before the text. */
  private static final int MAX_ID3_BYTES = 2 * 1024 * 1024;

  private static final int MAX_CHUNKS = 1000;
  private static final int BUFFER_BYTES = 32 * 1024;
  private static final Pattern CHUNK_ID = Pattern.compile("[A-Za-z_][A-Za-z0-9_ ]{3}");

  private record Chunk(String id, long size) {}

  private final String name;
  private final ByteSource file;
  private final boolean seekable;
  private final byte[] buffer = new byte[BUFFER_BYTES];
  private final SampleLayout layout;
  private final long dataStart;
  private final long frames;
  private Track infoTags = Track.titled("");
  private Map<Track.Field, String> id3Tags = Map.of();
  private long position;

  private WavReader(String name, ByteSource file) throws IOException {
    this.name = name;
    this.file = file;
    seekable = file.canSeek();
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
    dataStart = seekable ? file.position() : 0;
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
      ByteSource file = ByteSource.open(path);
      try {
        return new WavReader(path.toString(), file);
      } catch (IOException e) {
        file.close();
        throw e;
      }
    } catch (IOException e) {
      throw WavFiles.failure("read", path.toString(), e);
    }
  }

  /** Waits for the header of a stream. */
  public static WavReader open(InputStream in, String name) throws IOException {
    try {
      return new WavReader(name, ByteSource.of(in));
    } catch (IOException e) {
      throw WavFiles.failure("read", name, e);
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

  /** What the file's tags say. Those of an id3 chunk, which names its encoding, outrank INFO's. */
  public Track tags() {
    Track tags = infoTags;
    for (Map.Entry<Track.Field, String> tag : id3Tags.entrySet()) {
      tags = Tags.add(tags, tag.getKey(), tag.getValue());
    }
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
      throw WavFiles.failure("read", name, e);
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
      throw new OtherFormatException("it is big-endian");
    }
    if (!(magic.equals("RIFF") || magic.equals("RF64")) || !idAt(buffer, 8).equals("WAVE")) {
      throw new OtherFormatException("it is not a WAV file");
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
    boolean id3 = chunk.id().equalsIgnoreCase("id3 ");
    byte[] room = new byte[(int) Math.min(chunk.size(), id3 ? MAX_ID3_BYTES : BUFFER_BYTES)];
    int got = file.fill(room, room.length);
    byte[] body = got == room.length ? room : Arrays.copyOf(room, got);
    file.skip(chunk.size() + chunk.size() % 2 - got);
    if (id3) {
      id3Tags = Id3Tags.read(body);
    } else if (chunk.id().equals("LIST")) {
      infoTags = InfoTags.addTo(infoTags, body);
    }
    return body;
  }

  private int fill(int count) throws IOException {
    return file.fill(buffer, count);
  }

  private ByteBuffer littleEndian() {
    return ByteBuffer.wrap(buffer).order(ByteOrder.LITTLE_ENDIAN);
  }
}
