package bt.profile.avrcp.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.Text;
import bt.api.media.Track;
import java.nio.charset.Charset;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/** A track's text on the wire (AVRCP 1.6, 6.6.1 and Appendix E). */
public final class ElementAttributes {
  public static final int MIB_UTF_8 = 106;

  /** The most bytes that we send of one attribute. */
  private static final int MAX_TEXT = 4096;

  private static final int CUT_STEP = 8;
  private static final int TITLE = 1;
  private static final int PLAYING_TIME = 7;
  private static final int COVER_ART = 8;
  private static final List<Integer> ALL = List.of(1, 2, 3, 4, 5, 6, PLAYING_TIME);
  private static final Set<Integer> NUMBERS = Set.of(4, 5, PLAYING_TIME);
  private static final int ATTRIBUTE_HEADER = 8;
  private static final Map<Integer, Track.Field> FIELDS =
      Map.of(
          1, Track.Field.TITLE,
          2, Track.Field.ARTIST,
          3, Track.Field.ALBUM,
          4, Track.Field.TRACK_NUMBER,
          5, Track.Field.TRACK_COUNT,
          6, Track.Field.GENRE);

  private ElementAttributes() {}

  /** Asks for each attribute that we can read of the track that plays. */
  public static byte[] request() {
    return writeIds(ByteWriter.bigEndian().u64(Uid.PLAYING)).toArray();
  }

  /**
   * Answers GetElementAttributes.
   *
   * @param oneFrame whether to cut the longest texts until the answer needs no continuation
   */
  public static byte[] answer(ByteReader request, Track track, boolean oneFrame) {
    // Only the playing track can be meant, whatever identifier a car sends.
    request.skip(Long.BYTES);
    List<Integer> asked = readIds(request, request.u8());
    return oneFrame
        ? cutToFit(Pdu.MAX_PARAMETERS, limit -> write(track, asked, limit))
        : write(track, asked, MAX_TEXT);
  }

  /** Rejects a list in which no id has a meaning (AVRCP 1.6, 6.15.1). */
  public static List<Integer> readIds(ByteReader in, int count) {
    List<Integer> ids = Stream.generate(() -> (int) in.u32()).limit(count).toList();
    if (count > 0 && ids.stream().allMatch(id -> id < TITLE || id > COVER_ART)) {
      throw new Rejection(ErrorStatus.INVALID_PARAMETER);
    }
    return ids;
  }

  /**
   * The attributes that were asked for, or all if none was. Those that we lack are left out, except
   * that text asked for by its id is sent empty, so that a display drops the last track's.
   *
   * @param limit the most bytes of each text
   */
  public static byte[] write(Track track, List<Integer> asked, int limit) {
    Map<Integer, String> texts = new LinkedHashMap<>();
    for (int id : asked.isEmpty() ? ALL : asked) {
      String text = text(track, id);
      boolean sentEmpty = id == TITLE || (!asked.isEmpty() && !NUMBERS.contains(id));
      if (ALL.contains(id) && (sentEmpty || !text.isEmpty())) {
        texts.put(id, text);
      }
    }
    ByteWriter out = ByteWriter.bigEndian().u8(texts.size());
    texts.forEach((id, text) -> writeText(out.u32(id), text, limit));
    return out.toArray();
  }

  /** Lowers the writer's limit for each text until what it writes fits. */
  public static byte[] cutToFit(int room, IntFunction<byte[]> writer) {
    byte[] bytes = writer.apply(MAX_TEXT);
    for (int limit = Math.min(room, MAX_TEXT);
        bytes.length > room && limit >= 0;
        limit -= CUT_STEP) {
      bytes = writer.apply(limit);
    }
    return bytes;
  }

  /**
   * The track in an answer, unless it says nothing. An answer that ends early gives what it has.
   */
  public static Optional<Track> read(ByteReader in) {
    Track blank = Track.titled("");
    Track track = blank;
    for (int count = in.u8(); count > 0 && in.remaining() >= ATTRIBUTE_HEADER; count--) {
      track = with(track, (int) in.u32(), readText(in));
    }
    return track.equals(blank) ? Optional.empty() : Optional.of(track);
  }

  /** The ids of all that we can read, after their count. */
  static ByteWriter writeIds(ByteWriter out) {
    out.u8(ALL.size());
    ALL.forEach(out::u32);
    return out;
  }

  static ByteWriter writeText(ByteWriter out, String text, int limit) {
    byte[] value = Text.toUtf8(text, limit);
    return out.u16(MIB_UTF_8).u16(value.length).bytes(value);
  }

  static String readText(ByteReader in) {
    int charset = in.u16();
    int length = in.u16();
    return decode(in.bytes(Math.min(length, in.remaining())), charset);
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
    if (id == PLAYING_TIME && text.matches("[0-9]{1,10}")) {
      return track.withDuration(Duration.ofMillis(Long.parseLong(text)));
    }
    Track.Field field = FIELDS.get(id);
    return field == null ? track : track.with(field, text);
  }

  /** The character set goes by IANA's MIBenum. Any other than these is read as UTF-8. */
  private static String decode(byte[] value, int charset) {
    String name =
        switch (charset) {
          case 4 -> "ISO-8859-1";
          case 17 -> "Shift_JIS";
          case 113 -> "GBK";
          case 1000, 1015 -> "UTF-16";
          case 1013 -> "UTF-16BE";
          case 1014 -> "UTF-16LE";
          case 2025 -> "GB2312";
          case 2026 -> "Big5";
          default -> null;
        };
    return Text.fromUtf8(
        name != null && Charset.isSupported(name)
            ? new String(value, Charset.forName(name)).getBytes(UTF_8)
            : value);
  }
}
