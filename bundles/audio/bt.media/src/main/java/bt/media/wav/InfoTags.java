package bt.media.wav;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.media.Track;
import bt.api.media.Track.Field;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Map;
import java.util.regex.Pattern;

/** The tags in a LIST chunk of type INFO. */
final class InfoTags {
  private static final Map<String, Field> FIELDS =
      Map.of(
          "INAM", Field.TITLE,
          "IART", Field.ARTIST,
          "IPRD", Field.ALBUM,
          "IGNR", Field.GENRE,
          "ITRK", Field.TRACK_NUMBER,
          "IPRT", Field.TRACK_NUMBER);

  /** Western text has its accented letters singly or in pairs; other code pages give runs. */
  private static final Pattern NOT_WESTERN = Pattern.compile("\\P{ASCII}{3}|\\x{FFFD}");

  private InfoTags() {}

  /** The track with the chunk's tags, as far as they can be read. */
  static Track addTo(Track track, byte[] chunk) {
    ByteBuffer list = ByteBuffer.wrap(chunk).order(ByteOrder.LITTLE_ENDIAN);
    if (chunk.length < 4 || !WavHeader.idAt(chunk, 0).equals("INFO")) {
      return track;
    }
    Track tagged = track;
    int at = 4;
    while (at + 8 <= chunk.length) {
      Field field = FIELDS.get(WavHeader.idAt(chunk, at));
      int size = list.getInt(at + 4);
      at += 8;
      if (size < 0 || size > chunk.length - at) {
        break;
      }
      if (field != null) {
        tagged = Tags.add(tagged, field, text(Arrays.copyOfRange(chunk, at, at + size)));
      }
      at += size;
      // Not every program writes the byte that pads an odd size.
      if (at < chunk.length && chunk[at] == 0) {
        at++;
      }
    }
    return tagged;
  }

  /** Tags name no encoding. One that is neither UTF-8 nor Western is left out, not garbled. */
  static String text(byte[] field) {
    // What follows the first zero may be anything.
    int end = new String(field, StandardCharsets.ISO_8859_1).indexOf(0);
    byte[] bytes = end < 0 ? field : Arrays.copyOf(field, end);
    String text;
    try {
      text = UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException e) {
      String western = new String(bytes, Charset.forName("windows-1252"));
      text = NOT_WESTERN.matcher(western).find() ? "" : western;
    }
    return text.strip();
  }
}
