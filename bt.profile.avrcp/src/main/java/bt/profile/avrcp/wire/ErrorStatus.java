package bt.profile.avrcp.wire;

import java.util.Locale;
import java.util.stream.Stream;

/** Why a PDU was rejected: those reasons that a control channel sees (AVRCP 1.6, 6.15.3). */
public enum ErrorStatus {
  INVALID_COMMAND(0x00),
  INVALID_PARAMETER(0x01),
  PARAMETER_CONTENT_ERROR(0x02),
  INTERNAL_ERROR(0x03),
  UID_CHANGED(0x05),
  INVALID_PLAYER_ID(0x11),
  PLAYER_NOT_ADDRESSED(0x13),
  NO_AVAILABLE_PLAYERS(0x15),
  ADDRESSED_PLAYER_CHANGED(0x16);

  private final int code;

  ErrorStatus(int code) {
    this.code = code;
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
