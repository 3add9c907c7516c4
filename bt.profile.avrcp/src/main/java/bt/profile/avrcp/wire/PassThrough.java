package bt.profile.avrcp.wire;

import bt.api.io.ByteReader;
import bt.api.media.MediaKey;
import java.util.Map;
import java.util.Optional;

/** A key going down or coming up (AV/C Panel Subunit 1.1, 9.4). */
public record PassThrough(int operation, boolean pressed) {
  public static final int VOLUME_UP = 0x41;
  public static final int VOLUME_DOWN = 0x42;

  private static final int RELEASED = 0x80;
  private static final Map<MediaKey, Integer> OPERATIONS =
      Map.of(
          MediaKey.PLAY, 0x44,
          MediaKey.STOP, 0x45,
          MediaKey.PAUSE, 0x46,
          MediaKey.REWIND, 0x48,
          MediaKey.FAST_FORWARD, 0x49,
          MediaKey.NEXT, 0x4B,
          MediaKey.PREVIOUS, 0x4C);

  /** Empty for a key that this bundle does not know. */
  public static Optional<PassThrough> press(MediaKey key) {
    return Optional.ofNullable(OPERATIONS.get(key)).map(code -> new PassThrough(code, true));
  }

  public static PassThrough parse(AvcFrame frame) {
    int first = ByteReader.bigEndian(frame.operands()).u8();
    return new PassThrough(first & ~RELEASED, (first & RELEASED) == 0);
  }

  public PassThrough release() {
    return new PassThrough(operation, false);
  }

  public Optional<MediaKey> mediaKey() {
    return OPERATIONS.entrySet().stream()
        .filter(entry -> entry.getValue() == operation)
        .map(Map.Entry::getKey)
        .findFirst();
  }

  public AvcFrame toCommand() {
    byte[] operands = {(byte) (pressed ? operation : operation | RELEASED), 0};
    return new AvcFrame(AvcCode.CONTROL, AvcFrame.PANEL, AvcFrame.PASS_THROUGH, operands);
  }
}
