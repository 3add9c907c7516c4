package bt.core.sdp;

import bt.api.io.ByteWriter;
import java.util.Locale;
import java.util.stream.Stream;

/** A request or a response (4.2). A response's id is one more than its request's. */
record SdpPdu(int id, int transaction, byte[] parameters) {
  static final int PSM = 0x0001;
  static final int MTU = 672;
  static final int HEADER_SIZE = 5;

  static final int ERROR = 0x01;
  static final int SERVICE_SEARCH = 0x02;
  static final int SERVICE_ATTRIBUTE = 0x04;
  static final int SERVICE_SEARCH_ATTRIBUTE = 0x06;

  byte[] encode() {
    return ByteWriter.bigEndian()
        .u8(id)
        .u16(transaction)
        .u16(parameters.length)
        .bytes(parameters)
        .toArray();
  }

  /** The codes of an error response (4.4.1). */
  enum ErrorCode {
    INVALID_VERSION(1),
    INVALID_RECORD_HANDLE(2),
    INVALID_SYNTAX(3),
    INVALID_PDU_SIZE(4),
    INVALID_CONTINUATION_STATE(5),
    INSUFFICIENT_RESOURCES(6);

    final int code;

    ErrorCode(int code) {
      this.code = code;
    }

    static String describe(int code) {
      return Stream.of(values())
          .filter(known -> known.code == code)
          .findAny()
          .map(known -> known.name().toLowerCase(Locale.ROOT).replace('_', ' '))
          .orElse("error 0x%04X".formatted(code));
    }
  }
}
