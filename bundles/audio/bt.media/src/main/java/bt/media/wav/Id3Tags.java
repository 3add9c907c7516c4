package bt.media.wav;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.media.Track.Field;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The text frames of an ID3v2.2, 2.3 or 2.4 tag, as a WAV file's id3 chunk holds it. */
final class Id3Tags {
  private static final int HEADER = 10;
  private static final int TAG_UNSYNCHRONISED = 0x80;
  private static final int EXTENDED_HEADER = 0x40;
  private static final int V4_FOOTER = 0x10;
  private static final int V3_COMPRESSED_OR_ENCRYPTED = 0xC0;
  private static final int V3_GROUPED = 0x20;
  private static final int V4_COMPRESSED_OR_ENCRYPTED = 0x0C;
  private static final int V4_GROUPED = 0x40;
  private static final int V4_UNSYNCHRONISED = 0x02;
  private static final int V4_DATA_LENGTH = 0x01;

  /** A genre by its number in ID3v1's list, which means nothing on a display. */
  private static final Pattern GENRE_NUMBER = Pattern.compile("^(\\(\\d+\\)|\\d+$)");

  private final int version;
  private final boolean unsynchronised;
  private final byte[] frames;

  private Id3Tags(byte[] chunk) {
    version = chunk[3];
    unsynchronised = (chunk[5] & TAG_UNSYNCHRONISED) != 0;
    int end = (int) Math.min(chunk.length, sizeOf(chunk));
    byte[] body = Arrays.copyOfRange(chunk, HEADER, end);
    body = unsynchronised && version < 4 ? resynchronised(body) : body;
    long start = 0;
    if ((chunk[5] & EXTENDED_HEADER) != 0 && body.length >= 4) {
      start = version == 4 ? number(body, 0, 4, 7) : 4 + number(body, 0, 4, 8);
    }
    frames = Arrays.copyOfRange(body, (int) Math.min(start, body.length), body.length);
  }

  /** The chunk's tags, as far as they can be read. */
  static Map<Field, String> read(byte[] chunk) {
    boolean known = chunk.length > HEADER && WavHeader.idAt(chunk, 0).matches("ID3[\\x02-\\x04]");
    return known ? new Id3Tags(chunk).texts() : Map.of();
  }

  /** The size of the whole tag that begins with this header. */
  static long sizeOf(byte[] header) {
    boolean footer = header[3] == 4 && (header[5] & V4_FOOTER) != 0;
    return HEADER + number(header, 6, 4, 7) + (footer ? HEADER : 0);
  }

  private Map<Field, String> texts() {
    Map<Field, String> texts = new EnumMap<>(Field.class);
    int width = version == 2 ? 3 : 4;
    int header = version == 2 ? 6 : 10;
    int at = 0;
    while (at + header <= frames.length && frames[at] != 0) {
      Field field = fieldOf(new String(frames, at, width, ISO_8859_1));
      long size = number(frames, at + width, width, version == 4 ? 7 : 8);
      int flags = version == 2 ? 0 : frames[at + 9] & 0xFF;
      at += header;
      if (size > frames.length - at) {
        break;
      }
      if (field != null) {
        texts.put(field, text(content(Arrays.copyOfRange(frames, at, at + (int) size), flags)));
      }
      at += (int) size;
    }
    texts.computeIfPresent(
        Field.GENRE, (field, genre) -> GENRE_NUMBER.matcher(genre).replaceFirst(""));
    return texts;
  }

  /** Version 2.2 has the shorter ids. */
  private static @Nullable Field fieldOf(String id) {
    return switch (id) {
      case "TIT2", "TT2" -> Field.TITLE;
      case "TPE1", "TP1" -> Field.ARTIST;
      case "TALB", "TAL" -> Field.ALBUM;
      case "TCON", "TCO" -> Field.GENRE;
      case "TRCK", "TRK" -> Field.TRACK_NUMBER;
      default -> null;
    };
  }

  /** A frame without what its flags add, or nothing if it cannot be read. */
  private byte[] content(byte[] frame, int flags) {
    if ((flags & (version == 4 ? V4_COMPRESSED_OR_ENCRYPTED : V3_COMPRESSED_OR_ENCRYPTED)) != 0) {
      return new byte[0];
    }
    int added = (flags & (version == 4 ? V4_GROUPED : V3_GROUPED)) != 0 ? 1 : 0;
    byte[] plain = frame;
    if (version == 4) {
      added += (flags & V4_DATA_LENGTH) != 0 ? 4 : 0;
      plain = unsynchronised || (flags & V4_UNSYNCHRONISED) != 0 ? resynchronised(frame) : frame;
    }
    return Arrays.copyOfRange(plain, Math.min(added, plain.length), plain.length);
  }

  private static String text(byte[] content) {
    if (content.length < 2) {
      return "";
    }
    byte[] bytes = Arrays.copyOfRange(content, 1, content.length);
    String values =
        switch (content[0]) {
          case 0 -> InfoTags.text(bytes);
          // Programs that leave out the byte-order mark write little-endian.
          case 1 -> new String(bytes, bytes[0] == (byte) 0xFE ? UTF_16 : UTF_16LE);
          case 2 -> new String(bytes, UTF_16BE);
          case 3 -> new String(bytes, UTF_8);
          default -> "";
        };
    return Arrays.stream(values.replace("\uFEFF", "").split("\0", -1))
        .map(String::strip)
        .filter(value -> !value.isEmpty())
        .collect(Collectors.joining(", "));
  }

  /** Takes out the zero that was put after each 0xFF. */
  private static byte[] resynchronised(byte[] bytes) {
    ByteArrayOutputStream plain = new ByteArrayOutputStream(bytes.length);
    for (int i = 0; i < bytes.length; i++) {
      if (i == 0 || bytes[i] != 0 || bytes[i - 1] != (byte) 0xFF) {
        plain.write(bytes[i]);
      }
    }
    return plain.toByteArray();
  }

  /** A big-endian number with 7 or 8 bits in each byte. */
  private static long number(byte[] bytes, int at, int count, int bits) {
    long number = 0;
    for (int i = at; i < at + count; i++) {
      number = (number << bits) | (bytes[i] & ((1 << bits) - 1));
    }
    return number;
  }
}
