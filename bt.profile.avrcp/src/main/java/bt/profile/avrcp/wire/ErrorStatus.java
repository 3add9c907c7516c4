package bt.profile.avrcp.wire;

import bt.api.io.ByteWriter;
import java.util.Locale;
import java.util.stream.Stream;

/** Why a PDU was rejected (AVRCP 1.6, 6.15.3). */
public enum ErrorStatus {
  INVALID_COMMAND(0x00),
  INVALID_PARAMETER(0x01),
  PARAMETER_CONTENT_ERROR(0x02),
  INTERNAL_ERROR(0x03),
  UID_CHANGED(0x05),
  INVALID_DIRECTION(0x07),
  NOT_A_DIRECTORY(0x08),
  DOES_NOT_EXIST(0x09),
  INVALID_SCOPE(0x0A),
  RANGE_OUT_OF_BOUNDS(0x0B),
  ITEM_NOT_PLAYABLE(0x0C),
  MEDIA_IN_USE(0x0D),
  NOW_PLAYING_LIST_FULL(0x0E),
  SEARCH_NOT_SUPPORTED(0x0F),
  SEARCH_IN_PROGRESS(0x10),
  INVALID_PLAYER_ID(0x11),
  PLAYER_NOT_BROWSABLE(0x12),
  PLAYER_NOT_ADDRESSED(0x13),
  NO_VALID_SEARCH_RESULTS(0x14),
  NO_AVAILABLE_PLAYERS(0x15),
  ADDRESSED_PLAYER_CHANGED(0x16);

  /** The one status that is no error. */
  public static final int SUCCESS = 0x04;

  private final int code;

  ErrorStatus(int code) {
    this.code = code;
  }

  /** The start of an answer that reports success. */
  public static ByteWriter success() {
    return ByteWriter.bigEndian().u8(SUCCESS);
  }

  public int code() {
    return code;
  }

  /** Any status in words, with its number. */
  public static String describe(int code) {
    String words =
        Stream.of(values())
            .filter(status -> status.code == code)
            .map(status -> status.name().toLowerCase(Locale.ROOT).replace('_', ' '))
            .findFirst()
            .orElse("unknown status");
    return String.format("%s (0x%02X)", words, code);
  }

  /** The response that rejects a PDU for this reason. */
  public AvcFrame reject(int pduId) {
    return new Pdu(pduId, Fragment.SINGLE, new byte[] {(byte) code}).toFrame(AvcCode.REJECTED);
  }
}
