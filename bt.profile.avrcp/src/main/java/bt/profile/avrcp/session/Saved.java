package bt.profile.avrcp.session;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.media.PlayMode;
import bt.api.media.Track;
import bt.profile.avrcp.wire.EventId;
import java.time.Duration;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;

/**
 * The fields of a handover. Each class has a {@code save} and, beside it, a {@code restore} that
 * reads the same fields in the same order. To change any, raise {@link #VERSION} and keep reading
 * the older.
 */
public final class Saved {
  static final int VERSION = 1;

  private Saved() {}

  static boolean isReadable(int version) {
    return version >= 1 && version <= VERSION;
  }

  /** Gives the flag back, so that an {@code if} can add what it announces. */
  public static boolean flag(ByteWriter out, boolean flag) {
    out.u8(flag ? 1 : 0);
    return flag;
  }

  public static boolean flag(ByteReader in) {
    return in.u8() != 0;
  }

  static void bytes(ByteWriter out, byte[] bytes) {
    out.u32(bytes.length).bytes(bytes);
  }

  static byte[] bytes(ByteReader in) {
    return in.bytes((int) in.u32());
  }

  /** By its name, so that the constants can be reordered. */
  public static void constant(ByteWriter out, Enum<?> constant) {
    text(out, constant.name());
  }

  public static <E extends Enum<E>> E constant(ByteReader in, Class<E> type) {
    return Enum.valueOf(type, text(in));
  }

  static void events(ByteWriter out, Set<EventId> events) {
    out.u8(events.size());
    events.forEach(event -> constant(out, event));
  }

  static Set<EventId> events(ByteReader in) {
    Set<EventId> events = EnumSet.noneOf(EventId.class);
    for (int left = in.u8(); left > 0; left--) {
      events.add(constant(in, EventId.class));
    }
    return events;
  }

  public static void duration(ByteWriter out, Duration time) {
    out.u64(time.getSeconds()).u32(time.getNano());
  }

  public static Duration duration(ByteReader in) {
    return Duration.ofSeconds(in.u64(), in.u32());
  }

  public static void mode(ByteWriter out, PlayMode mode) {
    constant(out, mode.repeat());
    flag(out, mode.shuffle());
  }

  public static PlayMode mode(ByteReader in) {
    return new PlayMode(constant(in, PlayMode.Repeat.class), flag(in));
  }

  public static void track(ByteWriter out, Optional<Track> track) {
    if (!flag(out, track.isPresent())) {
      return;
    }
    Track known = track.orElseThrow();
    out.u8(Track.Field.values().length);
    for (Track.Field field : Track.Field.values()) {
      constant(out, field);
      text(out, known.get(field));
    }
    flag(out, known.duration().isPresent());
    known.duration().ifPresent(length -> duration(out, length));
  }

  public static Optional<Track> track(ByteReader in) {
    if (!flag(in)) {
      return Optional.empty();
    }
    Track track = Track.titled("");
    for (int left = in.u8(); left > 0; left--) {
      track = track.with(constant(in, Track.Field.class), text(in));
    }
    return Optional.of(flag(in) ? track.withDuration(duration(in)) : track);
  }

  static void text(ByteWriter out, String text) {
    bytes(out, text.getBytes(UTF_8));
  }

  static String text(ByteReader in) {
    return new String(bytes(in), UTF_8);
  }
}
