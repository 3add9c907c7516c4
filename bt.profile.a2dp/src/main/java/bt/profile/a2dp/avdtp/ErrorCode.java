package bt.profile.a2dp.avdtp;

import java.util.Arrays;
import java.util.Locale;

/** Why a command is rejected (8.20.6.2), with the A2DP codes that concern no single codec. */
public enum ErrorCode {
  BAD_HEADER_FORMAT(0x01),
  BAD_LENGTH(0x11),
  BAD_ACP_SEID(0x12),
  SEP_IN_USE(0x13),
  SEP_NOT_IN_USE(0x14),
  BAD_SERV_CATEGORY(0x17),
  BAD_PAYLOAD_FORMAT(0x18),
  NOT_SUPPORTED_COMMAND(0x19),
  INVALID_CAPABILITIES(0x1A),
  BAD_RECOVERY_TYPE(0x22),
  BAD_MEDIA_TRANSPORT_FORMAT(0x23),
  BAD_RECOVERY_FORMAT(0x25),
  BAD_ROHC_FORMAT(0x26),
  BAD_CP_FORMAT(0x27),
  BAD_MULTIPLEXING_FORMAT(0x28),
  UNSUPPORTED_CONFIGURATION(0x29),
  BAD_STATE(0x31),
  INVALID_CODEC_TYPE(0xC1),
  NOT_SUPPORTED_CODEC_TYPE(0xC2);

  private final int code;

  ErrorCode(int code) {
    this.code = code;
  }

  public int code() {
    return code;
  }

  /** Any code in words, such as "bad state (0x31)". */
  public static String describe(int code) {
    String words =
        Arrays.stream(values())
            .filter(known -> known.code == code)
            .map(known -> known.name().toLowerCase(Locale.ROOT).replace('_', ' '))
            .findFirst()
            .orElse(code >= INVALID_CODEC_TYPE.code ? "codec parameter refused" : "unknown error");
    return String.format("%s (0x%02X)", words, code);
  }
}
