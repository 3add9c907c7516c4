package bt.profile.avrcp.wire;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.media.Playback;
import bt.api.media.Track;
import java.time.Duration;
import java.util.Optional;

/** The answer to GetPlayStatus (AVRCP 1.6, 6.7.1). */
public record PlayStatus(
    Optional<Duration> length, Optional<Duration> position, Playback.State state) {
  private static final long UNKNOWN = 0xFFFF_FFFFL;

  public static PlayStatus of(Playback playback) {
    return new PlayStatus(
        playback.track().flatMap(Track::duration),
        playback.track().map(track -> playback.position()),
        playback.state());
  }

  public static PlayStatus read(ByteReader in) {
    Optional<Duration> length = readTime(in).filter(time -> !time.isZero());
    return new PlayStatus(length, readTime(in), readState(in));
  }

  public static Playback.State readState(ByteReader in) {
    return switch (in.u8()) {
      case 0x00 -> Playback.State.STOPPED;
      case 0x01 -> Playback.State.PLAYING;
      case 0x02 -> Playback.State.PAUSED;
      case 0x03 -> Playback.State.FAST_FORWARDING;
      case 0x04 -> Playback.State.REWINDING;
      default -> Playback.State.ERROR;
    };
  }

  /** AVRCP has no word for buffering, and cars mute or stop on any but playing. */
  public static byte code(Playback.State state) {
    return switch (state) {
      case STOPPED -> 0x00;
      case PLAYING, BUFFERING -> 0x01;
      case PAUSED -> 0x02;
      case FAST_FORWARDING -> 0x03;
      case REWINDING -> 0x04;
      case ERROR -> (byte) 0xFF;
    };
  }

  public byte[] positionBytes() {
    return ByteWriter.bigEndian().u32(millis(position)).toArray();
  }

  public byte[] toBytes() {
    return ByteWriter.bigEndian()
        .u32(millis(length))
        .bytes(positionBytes())
        .u8(code(state))
        .toArray();
  }

  /** In milliseconds, held within what 32 bits can say. */
  static long millis(Duration time) {
    Duration longest = Duration.ofMillis(UNKNOWN - 1);
    return time.isNegative() ? 0 : (time.compareTo(longest) > 0 ? longest : time).toMillis();
  }

  private static long millis(Optional<Duration> time) {
    return time.map(PlayStatus::millis).orElse(UNKNOWN);
  }

  public static Optional<Duration> readTime(ByteReader in) {
    long millis = in.u32();
    return millis == UNKNOWN ? Optional.empty() : Optional.of(Duration.ofMillis(millis));
  }
}
