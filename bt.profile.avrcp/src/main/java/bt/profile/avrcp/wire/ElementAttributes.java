package bt.profile.avrcp.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.Text;
import bt.api.media.Track;
import java.nio.charset.Charset;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** GetElementAttributes: a track's text on the wire (AVRCP 1.6, 6.6.1 and Appendix E). */
public final class ElementAttributes {
  /** The most bytes that we send of one attribute. */
  private static final int MAX_TEXT = 4096;

  private static final int CUT_STEP = 8;
  private static final int TITLE = 1;
  private static final int PLAYING_TIME = 7;
  private static final List<Integer> ALL = List.of(1, 2, 3, 4, 5, 6, PLAYING_TIME);
  private static final Set<Integer> NUMBERS = Set.of(4, 5, PLAYING_TIME);
  private static final Map<Integer, Track.Field> FIELDS =
      Map.of(
          TITLE,
          Track.Field.TITLE,
          2,
          Track.Field.ARTIST,
          3,
          Track.Field.ALBUM,
          4,
          Track.Field.TRACK_NUMBER,
          5,
          Track.Field.TRACK_COUNT,
          6,
          Track.Field.GENRE);

  private static final int ATTRIBUTE_HEADER = 8;
  private static final int MIB_UTF_8 = 106;

  /** By IANA's MIBenum. Anything else is read as UTF-8. */
  private static final Map<Integer, String> OTHER_CHARSETS =
      Map.of(
          4, "ISO-8859-1",
          17, "Shift_JIS",
          113, "GBK",
          1000, "UTF-16",
          1013, "UTF-16BE",
          1015, "UTF-16",
          2025, "GB2312",
          2026, "Big5");

  private ElementAttributes() {}

  /** Asks for each attribute that we can read of the track that plays. */
  public static byte[] request() {
    ByteWriter out = ByteWriter.bigEndian().u64(0).u8(ALL.size());
    ALL.forEach(out::u32);
    return out.toArray();
  }

  /**
   * Answers a request. Attributes that we lack are left out, except that text asked for by its id
   * is sent empty, so that a display drops the last track's.
   *
   * @param oneFrame whether to cut the longest texts until the answer needs no continuation
   */
  public static byte[] answer(ByteReader request, Track track, boolean oneFrame) {
    // Only the playing track can be meant, whatever identifier a car sends.
    request.skip(Long.BYTES);
    List<Integer> asked = new ArrayList<>();
    for (int count = request.u8(); count > 0; count--) {
      asked.add((int) request.u32());
    }
    Map<Integer, String> texts = new LinkedHashMap<>();
    for (int id : asked.isEmpty() ? ALL : asked) {
      String text = text(track, id);
      boolean sentEmpty = id == TITLE || (!asked.isEmpty() && !NUMBERS.contains(id));
      if (ALL.contains(id) && (sentEmpty || !text.isEmpty())) {
        texts.put(id, text);
      }
    }
    byte[] answer = write(texts, MAX_TEXT);
    for (int limit = Pdu.MAX_PARAMETERS;
        oneFrame && answer.length > Pdu.MAX_PARAMETERS;
        limit -= CUT_STEP) {
      answer = write(texts, limit);
    }
    return answer;
  }

  /**
   * The track in an answer, unless it says nothing. An answer that ends early gives what it has.
   */
  public static Optional<Track> read(ByteReader in) {
    Track blank = Track.titled("");
    Track track = blank;
    for (int count = in.u8(); count > 0 && in.remaining() >= ATTRIBUTE_HEADER; count--) {
      int id = (int) in.u32();
      int charset = in.u16();
      int length = in.u16();
      track = with(track, id, decode(in.bytes(Math.min(length, in.remaining())), charset));
    }
    return track.equals(blank) ? Optional.empty() : Optional.of(track);
  }

  private static byte[] write(Map<Integer, String> texts, int limit) {
    ByteWriter out = ByteWriter.bigEndian().u8(texts.size());
    texts.forEach(
        (id, text) -> {
          byte[] value = Text.toUtf8(text, limit);
          out.u32(id).u16(MIB_UTF_8).u16(value.length).bytes(value);
        });
    return out.toArray();
  }

  private static String text(Track track, int id) {
    if (id == PLAYING_TIME) {
      return track.duration().map(time -> Long.toString(PlayStatus.millis(time))).orElse("");
    }
    Track.Field field = FIELDS.get(id);
    return field == null ? "" : track.get(field);
  }

  private static Track with(Track track, int id, String text) {
    if (NUMBERS.contains(id) && text.matches("0*")) {
      return track;
    }
    if (id == PLAYING_TIME && text.matches("[0-9]{1,9}")) {
      return track.withDuration(Duration.ofMillis(Long.parseLong(text)));
    }
    Track.Field field = FIELDS.get(id);
    return field == null ? track : track.with(field, text);
  }

  private static String decode(byte[] value, int charset) {
    String name = OTHER_CHARSETS.get(charset);
    return Text.fromUtf8(
        name != null && Charset.isSupported(name)
            ? new String(value, Charset.forName(name)).getBytes(UTF_8)
            : value);
  }
}
