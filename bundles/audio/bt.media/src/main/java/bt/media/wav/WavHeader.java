package bt.media.wav;

import bt.api.media.Track;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Map;
import java.util.OptionalLong;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** All of a WAV file but its samples. Reading it leaves the source at the first of those. */
final class WavHeader {
  /** A program that writes to a pipe puts 0 or at least this much in the header. */
  private static final long PLACEHOLDER_SIZE = 0x7FFF_0000L;

  /** In RF64, this size stands for the one in the ds64 chunk. */
  private static final long SIZE_IN_DS64 = 0xFFFF_FFFFL;

  private static final int SIGNATURE = 12;
  private static final int CHUNK_HEADER = 8;

  /** A cover picture may come before the text. */
  private static final int MAX_ID3_BYTES = 2 * 1024 * 1024;

  private static final int MAX_BODY_BYTES = 32 * 1024;
  private static final int MAX_CHUNKS = 1000;

  /** More than this after a whole file is audio: its recorder died before it could count it. */
  private static final int MAX_PADDING = 64 * 1024;

  private static final Pattern MAGIC = Pattern.compile("RIFF|RF64|BW64");
  private static final Pattern CHUNK_ID = Pattern.compile("[A-Za-z_][A-Za-z0-9_ ]{3}");
  private static final Pattern NEEDED_ID = Pattern.compile("fmt |data|LIST|id3 |ID3 ");

  /** ID3v2, ID3v1 and APE tags, which taggers append to any file. */
  private static final Pattern APPENDED_TAG = Pattern.compile("(?s)ID3.|TAG.|APET");

  private record Chunk(String id, long size) {}

  private final ByteSource file;
  private final long dataStart;
  private final OptionalLong dataSize;
  private @Nullable SampleLayout layout;
  private Track infoTags = Track.titled("");
  private Map<Track.Field, String> id3Tags = Map.of();
  private long riffEnd;
  private long ds64Size;

  WavHeader(ByteSource file) throws IOException {
    this.file = file;
    readSignature();
    long declared = findData();
    if (file.canSeek()) {
      dataStart = file.position();
      long size = trueSize(declared == SIZE_IN_DS64 && ds64Size > 0 ? ds64Size : declared);
      dataSize = OptionalLong.of(size);
      readChunksAfter(size);
      file.seek(dataStart);
    } else {
      dataStart = 0;
      long size = declared == SIZE_IN_DS64 ? ds64Size : declared < PLACEHOLDER_SIZE ? declared : 0;
      dataSize = size > 0 ? OptionalLong.of(size) : OptionalLong.empty();
    }
  }

  static String idAt(byte[] bytes, int offset) {
    return new String(bytes, offset, 4, StandardCharsets.ISO_8859_1);
  }

  SampleLayout layout() throws IOException {
    if (layout == null) {
      throw new IOException("it has no format chunk before its audio");
    }
    return layout;
  }

  long dataStart() {
    return dataStart;
  }

  /** In bytes. Empty for a stream that does not tell. */
  OptionalLong dataSize() {
    return dataSize;
  }

  /** Those of an ID3 tag, which names its encoding, outrank INFO's. */
  Track tags() {
    Track tags = infoTags;
    for (Map.Entry<Track.Field, String> tag : id3Tags.entrySet()) {
      tags = Tags.add(tags, tag.getKey(), tag.getValue());
    }
    return tags;
  }

  private void readSignature() throws IOException {
    byte[] start = read(SIGNATURE);
    if (start.length == 0) {
      throw new IOException("it is empty");
    }
    // Some taggers put their tag in front, as they would for an MP3 file.
    if (start.length == SIGNATURE && idAt(start, 0).startsWith("ID3")) {
      byte[] rest = readPart(Math.max(0, Id3Tags.sizeOf(start) - SIGNATURE), MAX_ID3_BYTES);
      id3Tags = Id3Tags.read(joined(start, rest));
      start = read(SIGNATURE);
    }
    String magic = start.length < SIGNATURE ? "" : idAt(start, 0);
    if (magic.equals("RIFX")) {
      throw new OtherFormatException("it is big-endian");
    }
    if (!MAGIC.matcher(magic).matches() || !idAt(start, 8).equals("WAVE")) {
      throw new OtherFormatException("it is not a WAV file");
    }
    riffEnd = file.canSeek() ? file.position() - SIGNATURE + CHUNK_HEADER + sizeIn(start) : 0;
  }

  /** Gives the size that the data chunk claims. */
  private long findData() throws IOException {
    Chunk chunk = nextChunk(0);
    for (int count = 0; chunk != null && !chunk.id().equals("data"); count++) {
      if (count == MAX_CHUNKS) {
        throw new IOException("it has more than " + MAX_CHUNKS + " chunks before its audio");
      }
      readBody(chunk);
      chunk = nextChunk(chunk.size());
    }
    if (chunk == null) {
      throw new IOException("its header is damaged or cut short");
    }
    return chunk.size();
  }

  /** The audio runs to the file's end unless something else begins where the header says. */
  private long trueSize(long declared) throws IOException {
    long available = file.length() - dataStart;
    if (declared >= available) {
      return available;
    }
    long end = dataStart + declared;
    if (declared > 0 && Math.abs(riffEnd - end) <= 1 && available - declared <= MAX_PADDING) {
      return declared;
    }
    file.seek(end);
    Chunk next = nextChunk(declared);
    boolean audioEnds =
        next == null
            || NEEDED_ID.matcher(next.id()).matches()
            || APPENDED_TAG.matcher(next.id()).matches()
            || (CHUNK_ID.matcher(next.id()).matches() && next.size() <= file.length() - end);
    return audioEnds ? declared : available;
  }

  private void readChunksAfter(long size) throws IOException {
    file.seek(dataStart + size);
    Chunk chunk = nextChunk(size);
    for (int count = 0; chunk != null && count < MAX_CHUNKS; count++) {
      readBody(chunk);
      chunk = nextChunk(chunk.size());
    }
  }

  /** A byte should pad a chunk of odd size, but not every program writes it. */
  private @Nullable Chunk nextChunk(long sizeBefore) throws IOException {
    byte[] header = read(CHUNK_HEADER);
    if (sizeBefore % 2 != 0 && header.length == CHUNK_HEADER && beginsWithPadding(header)) {
      header = joined(Arrays.copyOfRange(header, 1, CHUNK_HEADER), read(1));
    }
    return header.length < CHUNK_HEADER ? null : new Chunk(idAt(header, 0), sizeIn(header));
  }

  private static boolean beginsWithPadding(byte[] header) {
    return !CHUNK_ID.matcher(idAt(header, 0)).matches()
        || NEEDED_ID.matcher(idAt(header, 1)).matches();
  }

  private void readBody(Chunk chunk) throws IOException {
    switch (chunk.id()) {
      case "id3 ", "ID3 " -> id3Tags = Id3Tags.read(readPart(chunk.size(), MAX_ID3_BYTES));
      case "LIST" -> infoTags = InfoTags.addTo(infoTags, readPart(chunk.size(), MAX_BODY_BYTES));
      case "fmt " -> {
        byte[] format = readPart(chunk.size(), MAX_BODY_BYTES);
        layout = layout == null ? new SampleLayout(format) : layout;
      }
      case "ds64" -> {
        // The size of the file, then that of the audio.
        byte[] sizes = Arrays.copyOf(readPart(chunk.size(), MAX_BODY_BYTES), 2 * Long.BYTES);
        ds64Size = littleEndian(sizes).getLong(Long.BYTES);
      }
      default -> file.skip(chunk.size());
    }
  }

  /** Passes over so many bytes, and gives the first of them. */
  private byte[] readPart(long size, int most) throws IOException {
    byte[] part = read((int) Math.min(size, most));
    file.skip(size - part.length);
    return part;
  }

  /** Gives fewer bytes only at the end. */
  private byte[] read(int count) throws IOException {
    byte[] room = new byte[count];
    int got = file.fill(room, count);
    return got == count ? room : Arrays.copyOf(room, got);
  }

  private static byte[] joined(byte[] first, byte[] second) {
    return ByteBuffer.allocate(first.length + second.length).put(first).put(second).array();
  }

  private static long sizeIn(byte[] header) {
    return Integer.toUnsignedLong(littleEndian(header).getInt(4));
  }

  private static ByteBuffer littleEndian(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }
}
